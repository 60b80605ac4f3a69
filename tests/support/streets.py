"""Made-up streets and rooms with known cameras, drawn by OpenCV; and the scoring of calibrations.

The photographs have what makes real ones hard: clutter, things that stand askew, noise, blur, JPEG's blocks,
lens distortion and a principal point off the centre."""
import json

import cv2
import numpy as np

OVERSAMPLING = 3


def rotation(heading, pitch, roll):
    """OpenCV's R for a world with z up. With all angles 0 the camera looks along y."""
    def about(axis, degrees):
        return cv2.Rodrigues(np.radians(degrees) * np.eye(3)[axis])[0]
    return about(2, roll) @ about(0, -pitch) @ about(1, heading) @ np.array([[1., 0, 0], [0, 0, -1], [0, 1, 0]])


class Canvas:
    def __init__(self, width, height, K, R, eye, distortion):
        self.pixels = np.full((height * OVERSAMPLING, width * OVERSAMPLING), 200, np.uint8)
        self.K, self.R, self.eye, self.distortion = K, R, np.array(eye), distortion

    def fill(self, corners, grey):
        """Paints a convex polygon of the world over what is there. Its sides bend with the lens."""
        points = (np.array(corners) - self.eye) @ self.R.T
        reach = 1.1 * max(self.pixels.shape) / OVERSAMPLING / 2 / self.K[0, 0]
        for plane in [1, 0, reach], [-1, 0, reach], [0, 1, reach], [0, -1, reach]:
            inside = points @ plane
            if inside.max() <= 0:
                return
            if inside.min() < 0:
                kept = []
                for a, b, da, db in zip(points, np.roll(points, -1, 0), inside, np.roll(inside, -1)):
                    kept += [a] * int(da >= 0) + ([a + (b - a) * da / (da - db)] if da * db < 0 else [])
                points = np.array(kept)
        flat = points[:, :2] / points[:, 2:]
        steps = np.linspace(0, 1, 6, endpoint=False)[:, None]
        flat = (flat[:, None] + (np.roll(flat, -1, 0) - flat)[:, None] * steps).reshape(-1, 2)
        flat *= 1 + self.distortion * (flat ** 2).sum(1, keepdims=True) / reach ** 2
        pixels = (flat * self.K[0, 0] + self.K[:2, 2] + 0.5) * OVERSAMPLING - 0.5
        cv2.fillPoly(self.pixels, [np.rint(pixels * 256).astype(np.int32)], int(np.clip(grey, 0, 255)),
                     cv2.LINE_AA, 8)

    def wall(self, random, corner, across, up, panes):
        """A rectangle with up to `panes` windows each way."""
        grey = random.uniform(50, 190)
        self.fill([corner, corner + across, corner + across + up, corner + up], grey)
        columns, rows = random.integers(0, panes + 1, 2)
        grey += random.choice([-1, 1]) * random.uniform(10, 60)
        for column in range(columns):
            for row in range(rows):
                start = corner + across * (column + 0.2) / columns + up * (row + 0.2) / rows
                a, b = across * 0.6 / columns, up * 0.6 / rows
                self.fill([start, start + a, start + a + b, start + b], grey + random.normal(0, 5))

    def box(self, random, centre, size, turn, panes):
        turned = cv2.Rodrigues(np.radians(random.normal(0, 0.15, 3) + [0, 0, turn]))[0]
        axes = turned.T * np.array(size)[:, None]
        for axis, side in [(axis, side) for axis in range(3) for side in (-1, 1)]:
            middle = centre + side * axes[axis] / 2
            across, up = axes[(axis + 1) % 3], axes[(axis + 2) % 3]
            if side * axes[axis] @ (self.eye - middle) > 0:
                self.wall(random, middle - across / 2 - up / 2, across, up, panes)

    def clutter(self, random):
        """Bushes, and sticks in any direction."""
        size = np.array(self.pixels.shape[::-1])
        for _ in range(random.integers(0, 5)):
            middle, radius = random.uniform(0, 1, 2) * size, random.uniform(0.03, 0.12) * size[0]
            for leaf in random.normal(middle, radius / 2, (150, 2)).astype(int).tolist():
                cv2.ellipse(self.pixels, leaf, random.integers(3, size[0] // 50, 2).tolist(),
                            random.uniform(0, 180), 0, 360, random.uniform(20, 140), -1)
        for _ in range(random.integers(0, 30)):
            start = random.uniform(0, 1, 2) * size
            ends = np.array([start, random.normal(start, size[0] / 12)]).astype(int).tolist()
            cv2.line(self.pixels, *ends, random.uniform(0, 255), int(random.integers(2, 12)), cv2.LINE_AA)


def photograph(seed, width=640, height=480):
    """The bytes of a JPEG file, K and R. An odd seed gives a room."""
    random = np.random.default_rng(seed)
    indoors = seed % 2 == 1
    focal = max(width, height) * np.exp(random.uniform(np.log(0.65), np.log(1.5)))
    centre = (np.array([width, height]) - 1) / 2 + random.normal(0, 0.01 * max(width, height), 2)
    K = np.array([[focal, 0, centre[0]], [0, focal, centre[1]], [0, 0, 1]])
    R = rotation(random.choice([-1, 1]) * random.uniform(10, 45), random.normal(-8 if indoors else 8, 6),
                 random.normal(0, 2))
    canvas = Canvas(width, height, K, R, [0, 0, 1.6], random.normal(-0.01, 0.015))
    x, y, z = np.eye(3)
    canvas.fill([[-99, -99, 0], [99, -99, 0], [99, 99, 0], [-99, 99, 0]], 110)
    if indoors:
        for corner, across, up in [([-4, -2, 0], 8 * x, 9 * y), ([-4, -2, 3], 8 * x, 9 * y),
                                   ([-4, 7, 0], 8 * x, 3 * z),
                                   ([-4, -2, 0], 9 * y, 3 * z), ([4, -2, 0], 9 * y, 3 * z)]:
            canvas.wall(random, np.array(corner), across, up, 4)
    scale = 1 if indoors else 9
    for distance in np.sort(random.uniform(2.5, 5, random.integers(3, 7)))[::-1] * scale:
        size = random.uniform(0.5, 1.4, 3) * scale
        place = (R[2] + random.uniform(-0.6, 0.6) * R[0]) * distance
        turn = random.uniform(0, 90) if random.random() < 0.2 else random.normal(0, 1 if indoors else 0.3)
        canvas.box(random, np.array([*place[:2], size[2] / 2]), size, turn, 2 if indoors else 5)
    canvas.clutter(random)
    picture = cv2.resize(canvas.pixels, (width, height), interpolation=cv2.INTER_AREA).astype(np.float32)
    picture = cv2.GaussianBlur(picture, (0, 0), random.uniform(0.3, 1.6))
    picture += random.uniform(1, 7) * random.standard_normal(picture.shape, np.float32)
    file = cv2.imencode(".jpg", np.clip(picture, 0, 255).astype(np.uint8), [cv2.IMWRITE_JPEG_QUALITY, 85])[1]
    return file.tobytes(), K, R


def marks(seed):
    """A request with a few rough lines on furniture that stands slightly askew, and the true focal length."""
    random = np.random.default_rng(seed)
    focal = random.uniform(450, 750)
    K = np.array([[focal, 0, random.normal(319.5, 8)], [0, focal, random.normal(239.5, 8)], [0, 0, 1]])
    R = rotation(random.uniform(-45, 45), random.normal(-10, 6), random.normal(0, 1.5))
    askew = np.exp(random.normal(0, 0.5))
    axes = {}
    for name, axis in zip("xyz", R.T):
        axis = axis + np.radians(random.normal(0, 0.6 * askew, 3))
        lines = []
        for _ in range(random.integers(2, 8)):
            point = K @ (axis + np.radians(0.2 * askew * random.standard_t(4, 3)))
            middle = random.uniform([60, 60], [580, 420])
            heading = point[:2] - middle * point[2]
            half = heading * min(random.uniform(25, 110) / np.linalg.norm(heading), 0.4 / abs(point[2]))
            lines.append(random.normal([middle - half, middle + half], 0.7)[::random.choice([-1, 1])].tolist())
        axes[name] = {"lines": lines}
    return {"width": 640, "height": 480, "axes": axes}, focal


def score(server, trials):
    """For pairs of a body and its true focal length: the share that is answered, the median error with a
    refusal as a miss, and of the answers' intervals the share that holds the truth and the median width."""
    errors, held, widths = [], [], []
    for body, truth in trials:
        reply = server.post("/v1/calibrate", body)
        if reply.status == 422:
            errors.append(np.inf)
            continue
        found = reply.ok().json()
        low, high = found["focal_interval"]
        errors.append(abs(found["K"][0][0] / truth - 1))
        held.append(low <= truth <= high)
        widths.append((high - low) / truth)
    return len(held) / len(errors), np.median(errors), np.mean(held), np.median(widths)


def known_photographs(folder):
    """The rows of expected.jsonl whose cameras were calibrated."""
    rows = map(json.loads, (folder / "expected.jsonl").read_text().splitlines())
    return [row for row in rows if row["truth"] == "calibration"]


def crops(folder, shares):
    """Each of those photographs, cut about its centre to each pair of shares of its width and height."""
    for row in known_photographs(folder):
        picture = cv2.imread(str(folder / row["file"]))
        for across, down in shares:
            x, y = int(row["width"] * (1 - across) / 2), int(row["height"] * (1 - down) / 2)
            cut = picture[y:row["height"] - y, x:row["width"] - x]
            yield cv2.imencode(".jpg", cut)[1].tobytes(), row["focal"]
