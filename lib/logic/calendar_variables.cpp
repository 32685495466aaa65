#include "logic/calendar_variables.hpp"

#include "logic/logic_builder.hpp"

namespace signgate::logic {

std::unique_ptr<ComputedVariable> ShiftFigure::make(const config::Variable& config,
                                                    const config::ShiftFigure& entry,
                                                    Builder& builder) {
  return std::make_unique<ShiftFigure>(config, builder.timetable_named(entry.schedule),
                                       builder.updates());
}

ShiftFigure::Outcome ShiftFigure::evaluate(TimePoint /*now*/, WallTime wall) {
  using Kind = config::ShiftFigure::Kind;
  const Kind kind = config().computed_as<config::ShiftFigure>()->kind;
  const Timetable::Phase& phase = timetable_.at(wall);
  Outcome outcome{.changes_at = phase.end};
  if (!phase.shift) return outcome;
  const auto elapsed = phase.shift->worked_by(wall) / 1s;
  const auto length = phase.shift->worked_by(phase.shift->end) / 1s;
  switch (kind) {
    case Kind::elapsed: outcome.number = elapsed; break;
    case Kind::remaining: outcome.number = length - elapsed; break;
    case Kind::length: outcome.number = length; break;
    case Kind::number: outcome.number = phase.is_in_shift ? phase.shift->number : 0; break;
  }
  if (kind <= Kind::remaining && phase.is_in_shift && !phase.is_break)
    outcome.changes_at = std::chrono::floor<std::chrono::seconds>(wall) + 1s;
  return outcome;
}

std::unique_ptr<ComputedVariable> SinceDate::make(const config::Variable& config,
                                                  const config::SinceDate& /*entry*/,
                                                  Builder& builder) {
  Consumers& input = builder.set_input_of(config);
  auto date = std::make_unique<SinceDate>(config, *input.source, builder.updates());
  input.date = date.get();
  return date;
}

Result<> SinceDate::check(const Reading& reading, WallTime wall) {
  const auto moment = reading.good ? read_date_time(reading.text) : std::nullopt;
  if (!moment)
    return fail(ErrorCode::bad_payload, "{} is no date; write 2026-11-09 or 2026-11-09T14:30",
                quote(reading.text));
  // The sender's clock may be a little ahead.
  if (*moment > wall + 1min)
    return fail(ErrorCode::bad_payload, "{} is in the future", quote(reading.text));
  return {};
}

SinceDate::Outcome SinceDate::evaluate(TimePoint /*now*/, WallTime wall) {
  const Signal* given = input_.newest(ReadAs::text);
  const auto date = read_date_time(
      given != nullptr ? given->text.text : config().computed_as<config::SinceDate>()->typed);
  if (!date) return {.quality = Quality::bad};
  if (*date > wall + 1min) return {.quality = Quality::missing, .changes_at = *date - 1min};
  const WallTime until = std::max(wall, *date);
  if (config().format == config::TimeFormat::days) {
    const std::chrono::local_days today = local_day(until);
    return {.number = static_cast<double>((today - local_day(*date)).count()),
            .changes_at = from_local_time(today + std::chrono::days(1))};
  }
  const auto seconds = std::chrono::floor<std::chrono::seconds>(until - *date);
  return {.number = static_cast<double>(seconds.count()), .changes_at = *date + seconds + 1s};
}

}  // namespace signgate::logic
