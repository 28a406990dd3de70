# From the repository's root: docker build -f deploy/Dockerfile -t baggage-dispatcher .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/dispatcher \
    && /opt/dispatcher/bin/pip install --no-cache-dir --constraint constraints.txt ".[postgresql]"

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin dispatcher \
    && install -d -o dispatcher -g dispatcher -m 0700 /var/lib/dispatcher
COPY --from=build /opt/dispatcher /opt/dispatcher

# numba keys its cache by CPU model. Naming one makes the code compiled here fit every machine that runs the image.
ARG CPU=generic
ENV PATH=/opt/dispatcher/bin:$PATH \
    HGGLS_CACHE_DIR=/opt/dispatcher/compiled \
    NUMBA_CPU_NAME=$CPU \
    NUMBA_CPU_FEATURES="" \
    DISPATCHER_STATE=/var/lib/dispatcher \
    DISPATCHER_HTTP__ADDRESS=0.0.0.0:8080
RUN python -c "import hggls; hggls.warm_up()" && chmod -R a+rX "$HGGLS_CACHE_DIR"

USER 10001:10001
# This fails the build if the daemon's own user would have to compile again.
RUN python -c "import hggls; assert hggls.is_compiled()"
VOLUME /var/lib/dispatcher
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8080/healthz')"]
ENTRYPOINT ["dispatcher"]
CMD ["run"]
