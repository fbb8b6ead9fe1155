#!/bin/sh
# Installs the libraries behind the PDF, if they are missing and this user may. Never fails: HTML needs none.

python=$1
debian="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core"
has_pango() { "$python" -c "import weasyprint" >/dev/null 2>&1; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo -n "$@"; fi; }

has_pango && exit 0
echo "Installing Pango, which the PDF needs."
if command -v apt-get; then
    as_root apt-get update -qq && as_root apt-get install -y -qq $debian
elif command -v dnf; then
    as_root dnf install -y pango dejavu-sans-fonts
elif command -v brew; then
    brew install pango
fi >/dev/null 2>&1
has_pango || echo "Pango could not be installed, so reports will be HTML only. On Debian or Ubuntu: sudo apt-get install $debian"
