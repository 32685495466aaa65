#include "config/sent_alarms.hpp"

#include "logic/alarm.hpp"
#include "logic/comparison.hpp"
#include "logic/number_parser.hpp"
#include "logic/sent_alarm.hpp"
#include "logic/signals.hpp"
#include "payload/payload.hpp"
#include "payload/payload_document.hpp"
#include "text/unicode.hpp"

namespace signgate::payload {
namespace {

using Item = PayloadDocument::Item;

std::string zones_of(const Json& value) {
  constexpr std::size_t most_zones = 8;
  constexpr std::size_t longest_zone = 48;
  Words zones;
  for (const Json& zone : value.is_array() ? value : Json::array({value})) {
    for (const std::string& name : split(words_of(zone, most_zones * longest_zone), ',')) {
      if (zones.size() < most_zones && !trim(name).empty())
        add_once(zones, column_name(text::clipped(name, longest_zone)));
    }
  }
  return join(zones, ",");
}

class ItemReader {
 public:
  explicit ItemReader(const config::SentAlarms& config) : config_(config) {
    if (config.active) test_.emplace(*config.active);
  }

  Result<logic::SentAlarm> read(const Item& item) const {
    constexpr std::size_t longest_text = 250;
    constexpr std::size_t longest_priority = 48;
    const bool is_list = config_.kind == config::SentAlarms::Kind::list;
    if (is_list && item.is_single_value())
      return logic::SentAlarm{.id = id_of(item.at({})), .is_bare_code = true};
    const auto at = [&](const PayloadPath& path) { return path.empty() ? Json() : item.at(path); };
    logic::SentAlarm alarm{id_of(at(config_.id)), words_of(at(config_.text), longest_text),
                           words_of(at(config_.priority), longest_priority),
                           zones_of(at(config_.zone))};
    if (is_list && config_.id.empty())
      return bad_payload("its items are no bare codes; give the list the path of their 'id'");
    if (alarm.id.empty() && !config_.id.empty())
      return bad_payload("an alarm in it has no id at {}", quote(config_.id.text()));
    return alarm;
  }

  Result<bool> is_active(const Item& item) const {
    if (!test_) return true;
    const PayloadPath& path = config_.active.value().source.path;
    const Json state = item.at(path);
    const std::string word = words_of(state, logic::Signals::longest_text);
    if (word.empty()) return bad_payload("an alarm in it has no state at {}", quote(path.text()));
    logic::Signal signal;
    signal.take({word}, {}, {}, 1);
    if (signal.sample(test_->read_as()) != nullptr) return test_->holds_on(signal);
    return bad_payload("the state {} is neither true nor false; give 'active' its 'equals'",
                       quote(signal.text.text));
  }

 private:
  static std::string id_of(const Json& value) {
    return logic::bounded(words_of(value, max_payload_size));
  }

  const config::SentAlarms& config_;
  std::optional<logic::Comparison> test_;
};

}  // namespace

Result<std::vector<Payload::Told>> Payload::read_alarms(const config::Source& source) {
  const config::Decoding& decoding = source.decoding();
  const bool is_list = decoding.alarms->kind == config::SentAlarms::Kind::list;
  const auto payload = document();
  if (!payload) return fail(payload.error());
  const ItemReader reader(*decoding.alarms);
  std::vector<Told> events;
  std::vector<logic::SentAlarm> listed;
  const auto take = [&](const Item& item) -> Result<> {
    const bool may_be_no_event = !is_list && decoding.absent && decoding.alarms->active;
    if (may_be_no_event && item.at(decoding.alarms->active->source.path).is_null()) return {};
    const auto is_active = reader.is_active(item);
    auto alarm = is_active.and_then([&](bool) { return reader.read(item); });
    if (!alarm) return fail(alarm.error());
    if (events.size() + listed.size() == logic::Signals::most_matched)
      return fail(ErrorCode::too_long, "it has over {} alarms", logic::Signals::most_matched);
    if (is_list) {
      if (*is_active) listed.push_back(std::move(*alarm));
      return {};
    }
    Told& event = events.emplace_back(Told{alarm->id});
    if (*is_active) event.value.reading.text = logic::reading_of({*alarm});
    if (decoding.time.empty()) return {};
    const auto stamp = item.time_at(decoding.time);
    if (stamp) event.value.stamp = *stamp;
    if (!stamp) event.value.stamp_fault = stamp.error().message;
    return {};
  };
  const auto found = (*payload)->for_each_item(source.path, take);
  if (!found) return fail(found.error());
  if (*found == PayloadDocument::Found::nothing && !decoding.absent)
    return bad_payload("it has nothing at the path {}{}", quote(source.path.text()),
                       is_list ? "; if that means no alarms, give the list 'absent: none'" : "");
  const bool says_nothing = *found == PayloadDocument::Found::nothing && !decoding.has_stand_in();
  if (!is_list || says_nothing) return events;
  if (*found == PayloadDocument::Found::one)
    return bad_payload("it has no list{}",
                       source.path.empty() ? "; give the 'path' to one" : " there");
  Told all{.value = {{logic::reading_of(listed)}, (*payload)->own_stamp()}};
  find_stamp(decoding, all.value);
  return std::vector{std::move(all)};
}

}  // namespace signgate::payload
