# An image for Prefect's Docker, Kubernetes and ECS pools, and for the command.
# It has not been built. Its one step, tools/install.sh, is run by .ci/run on Debian 12.
FROM python:3.11-slim-bookworm

RUN --mount=type=bind,target=/source sh /source/tools/install.sh /opt/wearout

# No ENTRYPOINT, since a Prefect worker gives the container its own command. Any user can write to /tmp.
ENV PATH=/opt/wearout/bin:$PATH HOME=/tmp
USER 10001
WORKDIR /tmp
CMD ["wearout", "--help"]
