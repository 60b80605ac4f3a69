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

FROM ${BASE}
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
