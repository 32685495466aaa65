"""Measures the real binary with Mosquitto and baud-paced simulators, as a Markdown table."""

import argparse
import sys

import alarm_cases
import board_cases
import burst_cases
import call_cases
import console_cases
import disk_cases
import display_cases
import export_cases
import load_cases
import loop_cases
import peer_cases
import start_cases
import wire_cases

CASES = {
    case.__name__: case
    for case in [
        peer_cases.one_sign,
        peer_cases.dead_signs,
        peer_cases.shared_values,
        peer_cases.power_loss,
        peer_cases.latency,
        wire_cases.alarm,
        wire_cases.spread,
        wire_cases.alpha2,
        wire_cases.idle,
        start_cases.eight_clocks,
        load_cases.intake,
        load_cases.flood,
        load_cases.scale,
        loop_cases.wildcard,
        burst_cases.burst,
        loop_cases.batches,
        loop_cases.large_births,
        loop_cases.command_flood,
        loop_cases.oversize_files,
        alarm_cases.alarm_table,
        export_cases.workbook,
        export_cases.swelling_files,
        export_cases.lists,
        board_cases.boards,
        call_cases.emergency,
        call_cases.output,
        console_cases.long_report,
        console_cases.many_browsers,
        console_cases.slow_clients,
        display_cases.own_display,
        display_cases.own_displays,
        disk_cases.counters,
        disk_cases.notices,
    ]
}


def report(name, figures, met=None):
    print(
        f"| {name} | {figures} | {'' if met is None else 'met' if met else '**missed**'} |",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"default: all of {', '.join(CASES)}")
    parser.add_argument("--node-red", action="store_true", help="run Node-RED flows too")
    parser.add_argument("--seconds", type=int, default=25, help="the length of most measurements")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(CASES):
        parser.error(f"unknown cases: {', '.join(unknown)}")
    print("| Case | Measured | Target |\n|---|---|---|")
    failed = []
    for name in options.cases or CASES:
        try:
            CASES[name](report, options)
        except (AssertionError, StopIteration) as failure:
            report(name, f"could not be measured: {failure!r:.200}", False)
            failed.append(name)
    if failed:
        sys.exit(f"These cases failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
