#include "table_summary.hpp"

#include "base/json.hpp"
#include "check/understood_rows.hpp"

namespace signgate::cli {
namespace {

std::string line_for(const config::AlarmSource& source, const config::AlarmTable& table) {
  const logic::AlarmFacts sample =
      check::sample_of(table, source, table.rows[source.rows().front()]);
  const std::size_t tests = source.test_rows.size();
  return fmt::format("  {}: {} bits, {} codes, {} truths, {}such as {} {}", source.source.text(),
                     source.bit_rows.size(), source.code_rows.size(), source.truth_rows.size(),
                     tests > 0 ? fmt::format("{} other tests, ", tests) : "", sample.id,
                     dump(sample.text));
}

std::string line_for_sender(const config::AlarmTable& table) {
  const config::AlarmSource& source = table.sources.front();
  const config::SentAlarms& sender = *table.sender();
  std::string line = fmt::format(
      "  {}: {}, such as {}", source.source.text(),
      sender.kind == config::SentAlarms::Kind::list ? "a list of the active alarms" : "events",
      check::sample_of(table, source, {.name = "{id}"}).id);
  if (sender.active)
    line += fmt::format("; active while {}{}", sender.active->source.path.text(),
                        describe_test(*sender.active));
  return line;
}

Words lines_for_sources(const config::AlarmTable& table) {
  constexpr std::size_t most_sources = 10;
  if (table.is_sent()) return {line_for_sender(table)};
  // With many, a few show the pattern.
  const std::size_t listed = table.sources.size() > most_sources ? 3 : table.sources.size();
  Words lines;
  for (const config::AlarmSource& source : std::span(table.sources).first(listed))
    lines.push_back(line_for(source, table));
  if (table.sources.size() > listed)
    lines.push_back(fmt::format("  and {} more sources, {} in all; 'signgate alarms' lists them",
                                table.sources.size() - listed, table.sources.size()));
  const auto is_list = [&](const config::AlarmSource& source) {
    return std::ranges::any_of(source.bit_rows,
                               [&](std::size_t row) { return table.rows[row].bit > 63; });
  };
  if (const auto lists = std::ranges::count_if(table.sources, is_list); lists > 0)
    lines.push_back(fmt::format("  {} of them must be lists, of {}-bit words or of true and false",
                                lists, table.word_bits.value_or(table.usual_word_bits)));
  if (!table.live_fields.empty())
    lines.push_back(fmt::format("  {} values in its texts come from sources such as {}",
                                table.live_fields.size(), table.live_fields.front().source.text()));
  return lines;
}

}  // namespace

Words summary_of(const config::AlarmTable& table) {
  Words lines{fmt::format("alarms {}: {} rows", table.name, table.rows.size())};
  if (!table.account.kind.empty()) lines.push_back("  read as " + table.account.kind);
  if (!table.account.skips.reasons().empty())
    lines.push_back("  skipped: " + table.account.skips.text());
  append(lines, lines_for_sources(table));
  for (const config::AlarmButton& button : table.buttons)
    lines.push_back(
        (button.action == config::AlarmButton::Action::ack ? "  acknowledged by " : "  reset by ") +
        button.press.source.text() + describe_test(button.press));
  if (!table.sharing_topic().empty())
    lines.push_back("  agrees with other gateways on " + table.sharing_topic());
  if (table.latch != config::Latching::none)
    lines.emplace_back(table.latch == config::Latching::ack
                           ? "  each stays until it is acknowledged"
                           : "  each stays until it is reset");
  for (const config::Escalation& level : table.escalations)
    lines.push_back(fmt::format("  escalates after {}", format_duration(level.after)));
  for (std::string& line : lines) line = without_controls(line);
  return lines;
}

}  // namespace signgate::cli
