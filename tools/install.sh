#!/bin/sh
# Installs Wearout, with every extra and the locked versions, in a new environment: `sh tools/install.sh FOLDER`.
# It is the Dockerfile's one step, and .ci/run runs it too. It needs Debian, and root if a package is missing.
set -eu
target=$(realpath -m "${1:?Name the folder to install in.}")
cd "$(dirname "$0")/.."

packages=$(cat tools/debian-packages.txt)
if [ "$(dpkg-query -W -f '${db:Status-Status}\n' $packages 2>/dev/null | grep -cx installed)" != "$(echo $packages | wc -w)" ]; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages
    apt-get clean
fi

# The build writes beside the source, so it gets a copy.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -R data flows reports templates transforms README.md pyproject.toml uv.lock "$work"
python3 -m pip install --quiet --no-cache-dir --target "$work/uv" "uv>=0.13,<0.14"
# Without bytecode, Prefect takes twice as long to start.
UV_PROJECT_ENVIRONMENT=$target "$work/uv/bin/uv" sync --project "$work" --python "$(command -v python3)" \
    --quiet --no-cache --locked --no-default-groups --all-extras --no-editable --compile-bytecode

# Fails if Pango cannot be loaded.
"$target/bin/python" -P -c "import weasyprint, wearout.flows.orchestration"
