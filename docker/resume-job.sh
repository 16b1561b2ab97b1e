#!/usr/bin/env bash
# resume-job CHECKPOINT_DIR JOB_ARGUMENT...
# Starts a JobManager with the job, from the newest checkpoint if there is one. Without a
# high-availability service, Flink would start afresh each time.
set -euo pipefail

newest=
for metadata in "$1"/*/chk-*/_metadata; do
  if [[ $metadata -nt $newest ]]; then
    newest=$metadata
  fi
done
shift

exec /docker-entrypoint.sh standalone-job --job-classname dev.reusecast.job.JobMain \
  ${newest:+--fromSavepoint "${newest%/*}"} "$@"
