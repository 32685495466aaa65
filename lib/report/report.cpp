#include "report/report.hpp"

#include "report/emergency_tally.hpp"
#include "report/fault_tally.hpp"
#include "report/outage_tally.hpp"

namespace signgate::report {

Result<Report> make_report(const store::HistoryFile& history, const Question& question) {
  const auto beginning = history.beginning();
  if (!beginning) return fail(beginning.error());
  const WallTime first = beginning->value_or(question.now);
  const WallTime until = std::min(question.until.value_or(no_date), question.now);
  const Period period{std::min(question.since.value_or(first), until), until};
  Report report{period};
  if (first > period.since)
    report.caveats.push_back(fmt::format("The history begins at {}; it knows nothing before that.",
                                         format_local_time(first)));

  OutageTally outages(period);
  FaultTally faults(period, question.words, outages.stops());
  EmergencyTally emergencies(period);
  const auto read = history.scan(period.since, period.until, [&](const store::Event& event) {
    if (event.at > question.now) return;  // what was active then is in the question
    if (FaultTally::takes(event)) return faults.take(event);
    outages.take(event);
    emergencies.take(event);
    if (!period.contains(event.at)) return;
    if (event.event == "lost")
      add_once(report.caveats,
               "Some events were left out of the history, in a flood or while the disk failed.");
    if (event.event == "clock")
      add_once(report.caveats,
               "The gateway's clock was set within the period, so times before that may be off.");
  });
  if (!read) return fail(read.error());
  faults.finish(question, report);
  outages.finish(question.now, report);
  emergencies.finish(report);
  return report;
}

}  // namespace signgate::report
