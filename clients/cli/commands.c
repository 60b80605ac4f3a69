#include "commands.h"

#include <stdio.h>

#include "io/disk/paths.h"

const cli_command cli_commands[] = {
    {"render", CLI_RENDER, "/v1/render", "INPUT...", "draw models and request files",
     "An INPUT is a model, a JSON request, a folder of either, or - for standard\n"
     "input. A model is framed and lit automatically, and its materials and textures\n"
     "are found in its folder. Without -o, bunny.obj gives bunny.png in the current\n"
     "folder.\n\n"
     "examples:\n"
     "  frusta render bunny.obj -o bunny.png\n"
     "  frusta render part.stl --view isometric --edges black --background white\n"
     "  frusta render chair.glb --turntable 36 -o spin.png\n"
     "  frusta render models/ --width 256 --height 256 -o thumbnails/\n"
     "  frusta render scene.json -o depth.npz --server http://localhost:8080\n"},
    {"info", CLI_INFO, NULL, "[INPUT...]", "describe models and images, or the renderer",
     "Prints the id, format, counts and bounds of each INPUT as JSON; with --server, it\n"
     "stays there as an asset. With no INPUT, prints the version and the limits.\n\n"
     "examples:\n"
     "  frusta info bunny.obj\n"
     "  frusta info models/ | jq -r '[.triangles, .file] | @tsv'\n"},
    {"trace", CLI_QUERY, "/v1/trace", "REQUEST...", "follow points through the viewing pipeline",
     "A REQUEST is a render request with points, lines, polygons, directions or pixels.\n\n"
     "example:\n"
     "  echo '{\"camera\": {\"eye\": [0, 0, 5]}, \"points\": [[1, 1, 0]]}' | frusta trace\n"},
    {"calibrate", CLI_CALIBRATE, "/v1/calibrate", "INPUT...", "find a photograph's camera",
     "An INPUT is a photograph of a building or a room, an fSpy project, or a JSON\n"
     "request with marked lines and lengths. The reply is printed, unless -o names a\n"
     "file. One that ends in .fspy is a project that Blender's importer opens.\n\n"
     "examples:\n"
     "  frusta calibrate photo.jpg | jq .focal_interval\n"
     "  frusta calibrate photo.jpg -o photo.fspy\n"
     "  frusta calibrate room.json | jq .camera\n"},
    {"homography", CLI_QUERY, "/v1/homography", "REQUEST...", "fit a map to pairs of points",
     "A REQUEST gives the points `from` and `to`.\n\n"
     "example:\n"
     "  frusta homography corners.json | jq .matrix\n"},
    {"warp", CLI_WARP, "/v1/warp", "INPUT...", "flatten or reproject an image",
     "An INPUT is a JSON request, or an image with --quad or --upright.\n\n"
     "examples:\n"
     "  frusta warp tower.jpg --upright --crop -o straight.jpg\n"
     "  frusta warp wall.jpg --quad 120,80,900,140,880,700,100,760 -o flat.png\n"
     "  frusta warp floor.json -o plan.jpg\n"},
    {"test", CLI_TEST, NULL, "FOLDER...", "compare requests with their golden images",
     "Renders each NAME.json in and under a FOLDER, and compares its pixels with\n"
     "NAME.png. A failure leaves NAME.actual.png and NAME.diff.png. Files named\n"
     "NAME.warp.json, NAME.trace.json and so on go to those commands.\n\n"
     "examples:\n"
     "  frusta test suite/ --update\n"
     "  frusta test suite/ --tolerance 2 --junit report.xml\n"},
    {"sign", CLI_SIGN, NULL, "ASSET...", "make URLs of previews that need no token",
     "An ASSET is the id of a stored model, or the URL of its preview. Prints the URL\n"
     "with the flags as its query, signed with the first key of --url-key.\n\n"
     "examples:\n"
     "  export FRUSTA_URL_KEY=...\n"
     "  frusta sign \"$id\" --size 256 --format auto --server https://img.example.com\n"
     "  frusta sign \"/v1/assets/$id/preview?size=256\" --expires-in 3600\n"},
    {"assets", CLI_ASSETS, NULL, "--server URL", "list the assets of a server",
     "Prints the id and the stored size of each asset, as a line of JSON, in the order\n"
     "of the ids. The server's token must be one that may write.\n\n"
     "example:\n"
     "  frusta assets --server http://localhost:8080 | jq -r .id\n"},
    {"copy", CLI_COPY, NULL, "FOLDER s3://BUCKET/PREFIX", "copy an asset folder into a bucket",
     "FOLDER is the --asset-dir of a frustad, which may be running. Each asset is checked\n"
     "against its id, and those that the bucket has are skipped, so a copy can be\n"
     "repeated. The store is named by AWS_ENDPOINT_URL, AWS_REGION, AWS_ACCESS_KEY_ID and\n"
     "AWS_SECRET_ACCESS_KEY, as for frustad --asset-store.\n\n"
     "example:\n"
     "  frusta copy /var/lib/frusta/assets s3://models/frusta\n"},
    {0}};

const cli_command *cli_command_for_file(const char *path) {
    if (!io_path_ends_with(path, ".json") || io_path_ends_with(path, ".reply.json"))
        return NULL;
    for (const cli_command *command = cli_commands; command->name; command++) {
        char ending[32];
        snprintf(ending, sizeof ending, ".%s.json", command->name);
        if (command->route && io_path_ends_with(path, ending))
            return command;
    }
    return &cli_commands[0];
}
