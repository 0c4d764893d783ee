#!/usr/bin/env bash
# Runs a command with throwaway PostgreSQL and MariaDB servers on loopback, and stops them after it.
# Needs root on Debian, with the packages postgresql and mariadb-server.
set -euo pipefail

folder=$(mktemp -d)
chmod 755 "$folder"
pg_bin=$(ls -d /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
free_port() { node -e 'const s = require("net").createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })'; }
as_postgres() { (cd / && runuser -u postgres -- "$@"); }

stop() {
  as_postgres "$pg_bin/pg_ctl" -D "$folder/pg" -m immediate stop >/dev/null 2>&1 || true
  if [ -n "${maria_pid:-}" ]; then kill "$maria_pid" && wait "$maria_pid" || true; fi
  rm -rf "$folder"
}
trap stop EXIT

# Both run in zones other than UTC and the tests' own, so that a date handled in local time shows.
pg_port=$(free_port)
install -d -o postgres "$folder/pg"
as_postgres "$pg_bin/initdb" -D "$folder/pg" -A trust -E UTF8 --no-locale --no-sync >/dev/null
as_postgres "$pg_bin/pg_ctl" -D "$folder/pg" -w -l "$folder/pg/log" \
  -o "-h 127.0.0.1 -p $pg_port -k $folder/pg -c fsync=off -c timezone=America/Denver" start >/dev/null

maria_port=$(free_port)
install -d -o mysql "$folder/maria"
mariadb-install-db --no-defaults --user=mysql --datadir="$folder/maria" --auth-root-authentication-method=normal >/dev/null
mariadbd --no-defaults --user=mysql --datadir="$folder/maria" --socket="$folder/maria/socket" \
  --bind-address=127.0.0.1 --port="$maria_port" --default-time-zone=-07:00 --character-set-server=utf8mb4 \
  --innodb-flush-log-at-trx-commit=0 >"$folder/maria.log" 2>&1 &
maria_pid=$!
for attempt in $(seq 120); do
  mariadb --no-defaults -h 127.0.0.1 -P "$maria_port" -u root -e 'create database holdfast' 2>/dev/null && break
  if [ "$attempt" = 120 ]; then cat "$folder/maria.log" >&2; exit 1; fi
  sleep 0.5
done

export HOLDFAST_POSTGRES_URL="postgres://postgres@127.0.0.1:$pg_port/postgres"
export HOLDFAST_MYSQL_URL="mysql://root@127.0.0.1:$maria_port/holdfast"
"$@"
