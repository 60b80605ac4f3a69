# The target "full", which is the default, has the converters for Draco, FBX, STEP and more; "slim" has none.
# Any image of Debian 12 will do as the base.
ARG BASE=docker.io/library/debian:12-slim

FROM ${BASE} AS build
COPY cmake/packages/build.txt /tmp/packages
RUN apt-get update && xargs -a /tmp/packages apt-get install -y --no-install-recommends
WORKDIR /src
COPY . .
RUN cmake -S . -B build -G Ninja && cmake --build build --target frustad && strip build/frustad
# The packages that the program needs at run time, worked out as for a .deb.
RUN mkdir debian && touch debian/control && dpkg-shlibdeps -O build/frustad > substvars \
    && cut -d = -f 2- substvars > depends

FROM build AS build-converters
RUN xargs -a cmake/packages/converters.txt apt-get install -y --no-install-recommends
RUN cmake -S . -B build && cmake --build build --target converters && mkdir programs \
    && for name in draco assimp cad vrml; do strip -o programs/frusta-$name build/converters/frusta-$name || exit; done
RUN dpkg-shlibdeps -O programs/* > substvars && cut -d = -f 2- substvars > depends

FROM ${BASE} AS slim
COPY --from=build /src/depends /tmp/depends
# libcurl is loaded only for a bucket, so it is not among those.
RUN apt-get update && apt-get satisfy -y --no-install-recommends "$(cat /tmp/depends)" libcurl4 ca-certificates \
    && apt-get clean && rm -rf /var/lib/apt/lists/* /tmp/depends \
    && useradd --uid 10001 --user-group --home-dir /var/lib/frusta --shell /usr/sbin/nologin frusta \
    && install -d -o frusta -g frusta /var/lib/frusta
COPY --from=build /src/build/frustad /usr/local/bin/frustad

# It writes only to --asset-dir, so the root may be read-only. /var/lib/frusta is ready for a volume.
USER 10001:10001
ENV FRUSTA_HOST=0.0.0.0
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s CMD ["frustad", "--health-check"]
ENTRYPOINT ["frustad"]

FROM slim AS full
USER root
COPY --from=build-converters /src/depends /tmp/depends
RUN apt-get update && apt-get satisfy -y --no-install-recommends "$(cat /tmp/depends)" \
    && apt-get clean && rm -rf /var/lib/apt/lists/* /tmp/depends
COPY --from=build-converters /src/programs/ /usr/local/libexec/frusta/
USER 10001:10001
