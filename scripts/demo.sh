#!/usr/bin/env bash
# Runs the examples in a throw-away cluster. With the argument "psql", stays at a prompt there.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

work=$(mktemp -d /tmp/geodesy.XXXXXX)
# PostgreSQL refuses to run as root.
as_owner=()
[[ $EUID -ne 0 ]] || as_owner=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups)
server() { (cd "$work" && "${as_owner[@]}" "$bin/$1" "${@:2}"); }
clean_up() {
    [[ ! -f $work/cluster/data/postmaster.pid ]] || server pg_ctl -D cluster/data -m immediate stop >/dev/null
    rm -rf "$work"
}
trap clean_up EXIT
trap 'exit 1' HUP TERM

say "Starting a throw-away PostgreSQL $(pg_major)"
unset PGHOST PGHOSTADDR PGPORT PGSERVICE PGOPTIONS PGDATA
bin=$(scripts/stage.sh "$work")
DESTDIR=$work scripts/install.sh
mkdir -m 700 "$work/cluster"
[[ $EUID -ne 0 ]] || chown nobody "$work/cluster"
server initdb -D cluster/data -U postgres -A trust -E UTF8 --no-locale --no-sync >/dev/null
server pg_ctl -D cluster/data -l cluster/log -o "-k $work/cluster -c listen_addresses= -c fsync=off" start >/dev/null

psql=("$bin/psql" -h "$work/cluster" -U postgres -d postgres)
batch=("${psql[@]}" -X -q -v ON_ERROR_STOP=1 -P pager=off -P footer=off)
"${batch[@]}" -c 'CREATE EXTENSION geodesy' -f examples/papers.sql -f examples/wells.sql
if [[ $1 == psql ]]; then
    say "The tables of examples/ are loaded; \\dt lists them. All is thrown away when you quit."
    trap : INT
    "${psql[@]}"
else
    "${batch[@]}" -f examples/demo.sql
    say "To try queries of your own on these tables: make psql"
fi
