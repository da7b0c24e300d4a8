FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/nutikas \
    && /opt/nutikas/bin/pip install --no-cache-dir --constraint /source/constraints.txt "/source[redis]"

FROM python:3.13-slim
# A new volume takes the owner and the mode of the folder that it covers.
RUN useradd --system --uid 999 nutikas && install -d -o nutikas -m 700 /data /backups
COPY --from=build /opt/nutikas /opt/nutikas
ENV PATH=/opt/nutikas/bin:$PATH \
    NUTIKAS_HOST=0.0.0.0 \
    NUTIKAS_DB=/data/nutikas.db \
    PORT=8080
USER nutikas
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=15s --start-period=30s \
    CMD ["python", "-c", "import os, urllib.request; urllib.request.urlopen(f'http://127.0.0.1:{os.environ[\"PORT\"]}/healthz')"]
CMD ["nutikas-live", "serve"]
