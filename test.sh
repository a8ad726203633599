#!/usr/bin/env bash
# Installs the programs that the tests talk to, builds, and runs every test. Arguments go to `dotnet test`:
#   ./test.sh --filter CoaTests
set -uo pipefail
cd "$(dirname "$0")" || exit 1
source .ci/common.sh
tune_for_short_processes

results=artifacts/test-results

# Adds up the TRX files. A test that did not pass (a skipped one too) has failed, and so has a run that was cut short.
count_results() {
    find "$results" -name '*.trx' -exec cat {} + | awk '
        function number(name) { match($0, " " name "=\"[0-9]+"); return substr($0, RSTART + length(name) + 3) + 0 }
        /^ *<ResultSummary / { completed = /outcome="Completed"/ }
        /^ *<Counters / {
            missed = number("total") - number("passed")
            passed += number("passed")
            failed += missed == 0 && !completed ? 1 : missed
        }
        END { print passed + 0, failed + 0 }'
}

install_peers || give_up "The programs that the tests need could not be installed."
if [[ ${1:-} == --no-build ]]; then
    shift
else
    release build Limen.slnx -p:RunAnalyzers=false || give_up "The build failed."
fi

# A run of chosen tests leaves the packages to the tests that need them.
[[ $* == *--filter* ]] || use_packages || give_up "The packages could not be made."
use_published || give_up "The program could not be published."

rm -rf "$results"
mkdir -p "$results"
dotnet test Limen.slnx --configuration Release --no-build --disable-build-servers --logger trx --results-directory "$results" \
    --blame-hang-timeout 5m --blame-hang-dump-type none "$@"
status=$?

read -r passed failed < <(count_results)
if ((failed == 0 && (status != 0 || passed == 0))); then
    echo "No test failed, but the run did: a test host crashed or hung, or no test was found." >&2
    failed=1
fi
echo "$passed passed, $failed failed"
((failed == 0))
