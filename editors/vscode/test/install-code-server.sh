#!/usr/bin/env bash
# Installs code-server, and the Node.js that it needs, into a folder. Does nothing if they are there.
set -euo pipefail
version=4.139.1
mkdir -p "$1" && cd "$1"
[ -e "installed-$version" ] && exit

# Its install scripts download from outside npm, so only the two native modules that it needs are built.
echo '{"private": true}' > package.json
npm install --no-audit --no-fund --ignore-scripts "node-linux-$(node -p process.arch)@24" "code-server@$version"
ln -sfn "node_modules/node-linux-$(node -p process.arch)" node
node=$PWD/node
export PATH=$node/bin:$PATH
(
    cd node_modules/code-server/lib/vscode
    npm install --no-audit --no-fund --omit=dev --ignore-scripts
    (cd extensions && npm install --no-audit --no-fund --omit=dev --ignore-scripts)
    npm_config_nodedir=$node npm rebuild @vscode/spdlog @vscode/native-watchdog
)
touch "installed-$version"
