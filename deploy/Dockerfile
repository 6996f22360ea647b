# Build from the repository's root: docker build --file deploy/Dockerfile --tag dafny-mutants .
# Dafny's Linux archive is for x86-64 only.

FROM rust:1.95-trixie AS build
RUN apt-get update \
 && apt-get install -y --no-install-recommends clang-19 llvm-19 binaryen nodejs npm \
 && rustup target add wasm32-unknown-unknown
WORKDIR /src
COPY . .
RUN cargo build --release --locked --package dafny-mutants

FROM debian:trixie-slim
RUN apt-get update \
 && apt-get install -y --no-install-recommends bubblewrap ca-certificates libicu76 tini \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --system --create-home --home-dir /data dafny-mutants
COPY --from=build /src/target/release/dafny-mutants /usr/local/bin/

# Fetches the pinned Dafny 4, with its own .NET and Z3, and checks its digest.
ENV DAFNY_MUTANTS_HOME=/opt/dafny-mutants
RUN dafny-mutants doctor --install && chmod -R a+rX "$DAFNY_MUTANTS_HOME"

USER dafny-mutants
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["tini", "--", "dafny-mutants"]
CMD ["serve", "--listen", "0.0.0.0:8080", "--data-dir", "/data"]
