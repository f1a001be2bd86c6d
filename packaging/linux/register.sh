#!/bin/sh
# Adds the Steadyplan in this folder to your menu and offers it for project files.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}

mkdir -p "$data/applications" "$data/mime/packages" "$data/icons/hicolor/scalable/apps"
{
    grep -v '^Exec=' "$here/steadyplan.desktop"
    printf 'Exec="%s/steadyplan" %%f\n' "$here"
} >"$data/applications/steadyplan.desktop"
cp "$here/steadyplan-mime.xml" "$data/mime/packages/"
cp "$here/steadyplan.svg" "$data/icons/hicolor/scalable/apps/"

if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "Steadyplan is in your menu. Run this again if you move $here."
