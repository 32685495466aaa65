#include "console/why.hpp"

#include "logic/alarm_selection.hpp"
#include "logic/comparison.hpp"
#include "logic/condition.hpp"
#include "text/unicode.hpp"

namespace signgate::console {

namespace {

using When = config::Condition::Kind;

Json part_with(std::string text, std::optional<bool> truth, bool is_verified) {
  return {{"text", std::move(text)},
          {"truth", truth ? Json(*truth) : Json()},
          {"verified", is_verified},
          {"parts", Json::array()}};
}

std::string in_short(std::string_view value) {
  constexpr std::size_t longest = 80;
  return value.empty() ? "(empty)" : text::clipped(value, longest);
}

std::string with_bit(const logic::Sample& word, int bit) {
  return fmt::format("{}, so bit {} is {:d}", in_short(word.text), bit, word.bit(bit));
}

std::string words_for(const config::Condition& when, const config::Variables& variables) {
  if (when.parts.empty()) return clause_of(when, variables);
  const char* word = when.kind == When::all ? "all of" : when.kind == When::any ? "any of" : "not";
  return word + describe_test(when);
}

/// A message that lacks the path leaves no trace in the signal.
std::string remark_on_silence(const config::Source& source) {
  if (source.path.empty()) return "nothing has come from its source yet";
  return fmt::format("no message has had {} yet; one that lacks it is listed under the errors",
                     quote(source.path.text()));
}

/// Why the signal's last word is not the one that counts. Empty if it is.
std::string remark_on(const logic::Signal& signal, const logic::Comparison& comparison) {
  if (signal.is_withdrawn()) return "its retained message was deleted";
  if (signal.is_offline) return "its source says that it is offline";
  if (const Result<> checked = comparison.check(signal); !checked)
    return "its last message was not understood: " + checked.error().message;
  const logic::Sample* sample = signal.sample(comparison.read_as());
  const bool is_last_word = sample != nullptr && sample->serial == signal.last_heard();
  return is_last_word ? "" : "its last message had no good value";
}

Json of_list(const config::ItemList& config, const logic::ItemList& list) {
  const bool has_items = !list.items().empty();
  Json part = part_with("items of " + config.source.text(),
                        has_items || list.is_known() ? std::optional(has_items) : std::nullopt,
                        list.is_verified());
  part["value"] = std::to_string(list.items().size());
  if (!list.is_known()) {
    part["remark"] = "its source has not spoken, is stale, or was not understood";
  } else if (config.where || config.test) {
    part["remark"] = "only those that pass its test are counted";
  }
  return part;
}

}  // namespace

Json age_view(TimePoint time, const Timekeeper& clock, TimePoint now) {
  return time <= long_ago || clock.is_of_unknown_age(time) ? Json() : Json((now - time) / 1ms);
}

Json Why::of_word(const config::Condition& when, bool is_active) {
  if (when.kind == When::broker_lost) return part_with("the broker is lost", is_active, true);
  Json part = part_with("it has been raised", is_active, true);
  part["remark"] = "the commands raise and lower switch it";
  return part;
}

Json Why::of_condition(const config::Condition& when, const logic::Condition& condition) const {
  Json part = part_with(words_for(when, variables_), condition.truth(), condition.is_verified());
  if (const auto turn = condition.next_turn())
    part["delay"] = {{"turns", turn->is_on},
                     {"left_ms", std::max<Duration>(turn->at - now_, 0s) / 1ms}};
  const logic::Grounds grounds = condition.grounds();
  for (std::size_t index = 0; index < grounds.parts.size(); ++index)
    part["parts"].push_back(of_condition(when.parts.at(index), *grounds.parts[index]));
  if (grounds.variable != nullptr) {
    int room_for_inputs = 24;
    add_variable(*grounds.variable, room_for_inputs, part);
    const logic::Sample* word = when.bit ? grounds.variable->last_whole() : nullptr;
    if (word != nullptr) part["value"] = with_bit(*word, *when.bit);
  }
  if (grounds.source != nullptr) add_source(when, condition, part);
  if (when.kind == When::schedule) add_schedule(when, part);
  if (grounds.alarms != nullptr) {
    part["value"] = fmt::format("{} active", grounds.alarms->count());
    if (!grounds.alarms->is_known()) part["remark"] = "its table has heard nothing yet";
  }
  return part;
}

void Why::add_variable(const logic::Variable& variable, int& room_for_inputs, Json& part) const {
  if (variable.has_value()) {
    const std::string_view raw = trim(variable.raw());
    const bool shows_as_it_came = variable.config().computation || raw == trim(variable.text());
    part["value"] = shows_as_it_came
                        ? in_short(variable.text())
                        : fmt::format("{}, shown as {}", in_short(raw), in_short(variable.text()));
    part["age_ms"] = age_view(variable.updated(), plant_.clock(), now_);
  }
  constexpr std::array remarks{"it has no value yet", "", "it is stale",
                               "it has no good value now"};
  if (!variable.good()) part["remark"] = entry_for(remarks, variable.quality());
  for (const logic::Variable* input : variable.inputs()) {
    if (room_for_inputs == 0) return;
    --room_for_inputs;
    Json of_input{{"text", input->config().name},
                  {"verified", input->is_verified()},
                  {"parts", Json::array()}};
    add_variable(*input, room_for_inputs, of_input);
    part["parts"].push_back(std::move(of_input));
  }
}

void Why::add_source(const config::Condition& when, const logic::Condition& condition,
                     Json& part) const {
  constexpr std::size_t most_topics = 8;
  const logic::Source& source = *condition.grounds().source;
  const logic::Source::Members& signals = source.signals();
  if (signals.empty()) part["remark"] = remark_on_silence(when.source);
  if (!source.is_wildcard()) {
    if (!signals.empty()) add_signal(when, signals.begin()->second, part);
    return;
  }
  const Words true_on = condition.topics(most_topics);
  Words listed = true_on;
  for (auto at = signals.begin(); at != signals.end() && listed.size() < most_topics; ++at)
    add_once(listed, at->first);
  for (const std::string& topic : listed) {
    const logic::Signal& signal = signals.at(topic);
    Json of_topic = part_with(topic, contains(true_on, topic), signal.is_verified());
    add_signal(when, signal, of_topic);
    part["parts"].push_back(std::move(of_topic));
  }
  if (signals.size() > listed.size())
    part["remark"] = fmt::format("{} of its {} topics are listed", listed.size(), signals.size());
}

void Why::add_signal(const config::Condition& when, const logic::Signal& signal, Json& part) const {
  const logic::Comparison comparison(when);
  if (signal.last_heard() == 0) {
    part["remark"] = remark_on_silence(when.source);
    return;
  }
  if (const logic::Sample* sample = signal.undeleted_sample(comparison.read_as())) {
    part["value"] = when.bit ? with_bit(*sample, *when.bit) : in_short(sample->text);
    part["age_ms"] = age_view(sample->at, plant_.clock(), now_);
  }
  if (std::string remark = remark_on(signal, comparison); !remark.empty())
    part["remark"] = std::move(remark);
}

void Why::add_schedule(const config::Condition& when, Json& part) const {
  constexpr Duration horizon = 24h * 14;
  const config::Period period = find_period(plant_.logic().schedules(), when.schedule).value();
  const logic::Timetable& timetable = plant_.logic().timetable(period.schedule);
  const WallTime now = plant_.clock().wall_time(now_);
  const bool is_on = timetable.at(now).is_on(period.is_break);
  WallTime edge = now;
  while (edge < now + horizon && timetable.at(edge).is_on(period.is_break) == is_on)
    edge = timetable.at(edge).end;
  part["value"] = fmt::format(
      "{} {}", is_on ? "within it" : "outside it",
      edge < now + horizon ? "until " + format_local_time(edge) : "for two weeks or more");
}

Why::OfEach Why::of_tables(const config::AlarmMessage& message) const {
  const logic::AlarmList& alarms = plant_.alarms();
  int listed = 0;
  std::map<std::string_view, int> left_out;  // by the reason
  config::Priority gravest = config::Priority::low;
  for (const auto& [number, alarm] : alarms.all()) {
    if (!alarm.is_active() || !contains(message.tables, alarm.facts.table)) continue;
    if (const std::string_view reason = device::why_left_out(message, alarm); !reason.empty()) {
      ++left_out[reason];
    } else {
      ++listed;
      gravest = std::max(gravest, alarm.is_emergency() ? alarm.priority
                                                       : message.priority.value_or(alarm.priority));
    }
  }
  Words remarks;
  bool is_verified = true;
  for (const std::string& table : message.tables) {
    if (!alarms.has_heard(table)) remarks.push_back(table + " has heard nothing yet");
    is_verified = is_verified && alarms.is_verified(table);
  }
  const bool is_known = listed > 0 || remarks.empty();
  for (const auto& [reason, count] : left_out)
    remarks.push_back(fmt::format("{} left out as {}", count, reason));
  if (message.limit && std::cmp_greater(listed, *message.limit))
    remarks.push_back(fmt::format("its limit is {}", *message.limit));
  if (message.only_first_out && listed > 1)
    remarks.emplace_back("a first-out stands for those that followed it");
  Json part = part_with(fmt::format("alarms of {}{}{}", join(message.tables),
                                    message.zones.empty() ? "" : " in ", join(message.zones)),
                        is_known ? std::optional(listed > 0) : std::nullopt, is_verified);
  part["value"] = fmt::format("{} active", listed);
  if (!remarks.empty()) part["remark"] = join(remarks, "; ");
  return {part, gravest};
}

Why::OfEach Why::of_each(const config::AlarmMessage& message, const logic::Condition* condition,
                         const logic::ItemList* list) const {
  OfEach each = list != nullptr ? OfEach{of_list(*message.list, *list),
                                         message.priority.value_or(config::Priority::low)}
                                : of_tables(message);
  if (condition == nullptr) return each;
  Json both = part_with("all of", condition->truth(),
                        condition->is_verified() && each.part["verified"] == true);
  if (condition->truth() == true || each.part["truth"] == false) both["truth"] = each.part["truth"];
  both["parts"] = {of_condition(message.when, *condition), each.part};
  return {both, each.priority};
}

}  // namespace signgate::console
