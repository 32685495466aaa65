#include "config/timer.hpp"

#include "base/scalar.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {
namespace {

ComputationPtr read_since_date(const std::string& typed, const Section& section) {
  if (section.count_given({"restart", "pause"}) > 0) {
    section.error("since",
                  "a date has no restart or pause; a new date on its set/ topic "
                  "starts it afresh");
    return nullptr;
  }
  if (!read_date_time(typed)) {
    section.error("since",
                  "{} is no date; write 2026-11-09 or 2026-11-09T14:30, or a "
                  "condition such as {{topic: ...}}",
                  quote(typed));
    return nullptr;
  }
  auto date = std::make_shared<SinceDate>();
  date->typed = trim(typed);
  return date;
}

}  // namespace

Timer::Inputs Timer::inputs() const {
  Inputs inputs;
  if (length_variable) inputs.variables.push_back(*length_variable);
  if (running) inputs.conditions.push_back(&*running);
  if (restart) inputs.conditions.push_back(&restart->when);
  if (pause) inputs.conditions.push_back(&*pause);
  return inputs;
}

std::string Timer::text(const Variables& variables) const {
  std::string text = running ? (kind == Kind::since ? "the time since " : "all the time when ") +
                                   clause_of(*running, variables)
                     : length_variable ? "a countdown from " + variables[*length_variable].name
                                       : "a countdown from " + format_duration(length);
  if (restart)
    text += (kind == Kind::time_in ? ", reset " : ", restarted ") + restart->text(variables);
  if (pause) text += ", paused " + describe(*pause, variables);
  return text;
}

ComputationPtr read_timer(const Section& section, VariableScope& scope) {
  if (const NodePtr since = section.node("since"); since && since->kind == Node::Kind::scalar)
    return read_since_date(since->scalar, section);
  auto timer = std::make_shared<Timer>();
  if (section.has("since")) timer->kind = Timer::Kind::since;
  if (section.has("time_in")) timer->kind = Timer::Kind::time_in;
  const bool is_total = timer->kind == Timer::Kind::time_in;
  timer->running = condition_at(section, is_total ? "time_in" : "since", scope);
  timer->restart = trigger_at(section, is_total ? "reset" : "restart", scope);
  timer->pause = condition_at(section, "pause", scope);
  const auto typed = section.text("countdown");
  if (!typed) return timer;
  if (const auto length = read_duration(*typed); length >= 1s) {
    timer->length = *length;
  } else if (!scope.knows(*typed) && typed->find_first_of("-0123456789") == 0) {
    section.error("countdown",
                  "countdown takes a time from 1s up, with its unit, such as 90s; "
                  "or the name of a variable that has the seconds");
  } else {
    timer->length_variable = scope.find_number(*typed, section.at("countdown"));
  }
  return timer;
}

}  // namespace signgate::config
