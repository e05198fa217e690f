FROM python:3.11-bookworm AS build
WORKDIR /source
COPY . .
# The build runs outside pip's isolation, so that Cython too is held to the tested version.
RUN python -m venv /opt/build \
    && /opt/build/bin/pip install --no-cache-dir --constraint constraints.txt setuptools Cython build \
    && /opt/build/bin/python -m build --wheel --no-isolation \
    && python -m venv /opt/lca \
    && /opt/lca/bin/pip install --no-cache-dir --constraint constraints.txt "$(echo dist/*.whl)[postgres]"

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home lca && install --directory --owner lca --group lca /data
COPY --from=build /opt/lca /opt/lca
ENV PATH=/opt/lca/bin:$PATH LCA_STORE=/data
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/health'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["lca"]
CMD ["serve", "--host", "0.0.0.0"]
