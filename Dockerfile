FROM golang:1.26-trixie AS build
WORKDIR /src
COPY ci/packages.sh ci/
RUN ci/packages.sh build
COPY . .
# Without the check, a missing FFmpeg would give an image without codecs.
RUN ci/can-link.sh && make install DESTDIR=/out

# docker build --target test . runs the tests and the linter.
FROM build AS test
RUN make check

FROM debian:trixie-slim
COPY ci/packages.sh /tmp/
RUN /tmp/packages.sh run && rm -rf /tmp/packages.sh /var/lib/apt/lists/* \
	&& useradd --uid 10001 --create-home --home-dir /data uncv
COPY --from=build /out/ /
RUN ldconfig
USER uncv
WORKDIR /data
ENTRYPOINT ["uncv-transcode"]
CMD ["--help"]
