#include "console/alarm_page.hpp"

#include "console/errors.hpp"
#include "publishing/publisher.hpp"
#include "text/search.hpp"

namespace signgate::console {

namespace {

using logic::AlarmState;

/// An active alarm, or a shelf whose alarm is not active.
struct Row {
  const std::string* id;
  const logic::Alarm* alarm;
};

enum class Filter { active, unacknowledged, acknowledged, latched, escalated, shelved };
constexpr std::array filter_names{"active",  "unacknowledged", "acknowledged",
                                  "latched", "escalated",      "shelved"};

enum class Order { urgency, since, priority, id, text, zone };
constexpr std::array order_names{"urgency", "since", "priority", "id", "text", "zone"};

struct Query {
  text::Search search;
  std::string zone;
  std::optional<config::Priority> priority;
  Filter state;
  Order order;
  bool is_descending;
  std::size_t offset;
  std::size_t limit;
};

Result<Query> read_query(const http::Target& target) {
  constexpr int usual_limit = 50;
  constexpr int most_rows = 500;
  const Params params{param::text("search", "words in the id, the text or the zones"),
                      param::text("zone", "only this one"),
                      param::choice("priority", "only this one", to_words(config::priority_names)),
                      param::choice("state", "only these", to_words(filter_names)),
                      param::choice("sort", "the order", to_words(order_names)),
                      param::boolean("descending", "the other way round"),
                      param::integer("offset", "how many are left out", 0, 1'000'000),
                      param::integer("limit", "how many are listed", 1, most_rows)};
  Json given = Json::object();
  for (const auto& [name, value] : target.query) {
    if (!value.empty()) given[name] = value;
  }
  const auto words = search_in(target);
  const auto values = words.and_then([&](const auto&) { return read_arguments(params, given); });
  if (!values) return fail(values.error());
  const std::string priority = values->value("priority", "");
  return Query{text::Search(*words),
               lower(values->value("zone", "")),
               priority.empty() ? std::nullopt : std::optional(config::priority_named(priority)),
               static_cast<Filter>(index_of(filter_names, values->value("state", "")).value_or(0)),
               static_cast<Order>(index_of(order_names, values->value("sort", "")).value_or(0)),
               values->value("descending", false),
               values->value<std::size_t>("offset", 0),
               values->value<std::size_t>("limit", usual_limit)};
}

bool passes(const Row& row, Filter filter) {
  const logic::Alarm* alarm = row.alarm;
  if (alarm == nullptr || alarm->is_shelved()) return filter == Filter::shelved;
  switch (filter) {
    case Filter::active: return true;
    case Filter::unacknowledged: return alarm->state == AlarmState::unacknowledged;
    case Filter::acknowledged: return alarm->state == AlarmState::acknowledged;
    case Filter::latched: return alarm->is_latched();
    case Filter::escalated: return alarm->is_escalated();
    default: return false;
  }
}

const logic::Alarm* active_alarm(const logic::AlarmList& alarms, const std::string& id) {
  const logic::Alarm* alarm = alarms.find(id);
  return alarm != nullptr && alarm->is_active() ? alarm : nullptr;
}

/// Each count leaves its own filter out, so that it says what choosing it would list.
struct Selection {
  void consider(const Row& row, const Query& query) {
    const logic::Alarm* alarm = row.alarm;
    const bool is_found =
        alarm != nullptr
            ? query.search.is_found_in({*row.id, alarm->facts.text, join(alarm->zones, " ")})
            : query.search.is_found_in({*row.id});
    if (!is_found) return;
    const bool in_zone =
        query.zone.empty() || (alarm != nullptr && contains(alarm->zones, query.zone));
    const bool of_priority =
        !query.priority || (alarm != nullptr && alarm->priority == query.priority);
    for (std::size_t filter = 0; in_zone && of_priority && filter < by_state.size(); ++filter)
      by_state[filter] += passes(row, static_cast<Filter>(filter)) ? 1 : 0;
    if (!passes(row, query.state)) return;
    if (in_zone && of_priority) rows.push_back(row);
    if (alarm != nullptr && in_zone) ++entry_for(by_priority, alarm->priority);
    if (alarm == nullptr || !of_priority) return;
    for (const std::string& zone : alarm->zones) ++by_zone[zone];
  }

  std::vector<Row> rows;
  std::array<int, filter_names.size()> by_state{};
  std::array<int, config::priority_names.size()> by_priority{};
  std::unordered_map<std::string_view, int> by_zone;
};

bool is_more_urgent(const logic::Alarm& one, const logic::Alarm& other) {
  const auto urgency = [](const logic::Alarm& it) {
    return std::tuple(it.state == AlarmState::unacknowledged, it.priority, it.number);
  };
  return urgency(one) > urgency(other);
}

std::string_view words_for(const logic::Alarm& alarm, Order order) {
  if (order == Order::zone) return alarm.zones.empty() ? std::string_view() : alarm.zones.front();
  return order == Order::text ? alarm.facts.text : alarm.facts.id;
}

/// No two rows are equal, so that each is on one page.
bool is_before(const Row& one, const Row& other, Order order) {
  if (one.alarm == nullptr || other.alarm == nullptr) {
    if (one.alarm != other.alarm) return other.alarm == nullptr;
    if (text::is_naturally_before(*one.id, *other.id)) return true;
    return !text::is_naturally_before(*other.id, *one.id) && *one.id < *other.id;
  }
  const logic::Alarm& first = *one.alarm;
  const logic::Alarm& second = *other.alarm;
  if (order == Order::urgency) return is_more_urgent(first, second);
  if (order == Order::since)
    return std::pair(first.since, first.number) < std::pair(second.since, second.number);
  if (order == Order::priority)
    return std::pair(first.priority, first.number) > std::pair(second.priority, second.number);
  if (text::is_naturally_before(words_for(first, order), words_for(second, order))) return true;
  return !text::is_naturally_before(words_for(second, order), words_for(first, order)) &&
         is_more_urgent(first, second);
}

/// Only that page is put in order.
std::span<const Row> page_of(std::vector<Row>& rows, std::size_t offset, const Query& query) {
  const auto compare = [&](const Row& one, const Row& other) {
    return query.is_descending ? is_before(other, one, query.order)
                               : is_before(one, other, query.order);
  };
  const std::span<Row> rest = std::span(rows).subspan(offset);
  const std::span<Row> page = rest.first(std::min(query.limit, rest.size()));
  if (offset > 0)
    std::ranges::nth_element(rows, rows.begin() + std::ssize(rows) - std::ssize(rest), compare);
  std::ranges::nth_element(rest, page.end(), compare);
  std::ranges::sort(page, compare);
  return page;
}

std::string json_of(std::span<const Row> rows, const gateway::Plant& plant) {
  std::string json = "[";
  for (const Row& row : rows) {
    if (json.size() > 1) json += ',';
    const logic::Shelf* shelf = find_in(plant.alarms().shelves(), *row.id);
    if (row.alarm != nullptr) {
      publishing::append_alarm(json, *row.alarm, plant.alarms(), !plant.is_broker_connected());
    } else {
      Json inactive{{"id", *row.id}, {"state", "inactive"}, {"shelved", true}};
      if (!shelf->by.empty()) inactive["by"] = shelf->by;
      json += dump(inactive);
    }
    if (shelf == nullptr || !passes(row, Filter::shelved)) continue;
    json.pop_back();
    json += fmt::format(R"(,"shelved_until":{}}})",
                        unix_milliseconds(plant.clock().wall_time(shelf->until)));
  }
  return json + ']';
}

Json zones_of(const Selection& selection) {
  constexpr std::size_t most_zones = 200;
  std::vector<std::pair<std::string_view, int>> zones(selection.by_zone.begin(),
                                                      selection.by_zone.end());
  const auto listed = std::span(zones).first(std::min(zones.size(), most_zones));
  std::ranges::partial_sort(zones, zones.begin() + std::ssize(listed), text::is_naturally_before,
                            [](const auto& zone) { return zone.first; });
  Json list = Json::array();
  for (const auto& [name, count] : listed) list.push_back({{"name", name}, {"count", count}});
  return list;
}

}  // namespace

Result<std::string> alarm_page(const gateway::Plant& plant, const http::Target& target) {
  const auto query = read_query(target);
  if (!query) return fail(query.error());
  const logic::AlarmList& alarms = plant.alarms();
  Selection selection;
  std::size_t total = 0;
  for (const auto& [number, alarm] : alarms.all()) {
    if (!alarm.is_active()) continue;
    ++total;
    selection.consider({&alarm.facts.id, &alarm}, *query);
  }
  for (const auto& [id, shelf] : alarms.shelves()) {
    if (shelf.is_in_force && active_alarm(alarms, id) == nullptr)
      selection.consider({&id, nullptr}, *query);
  }
  const std::size_t matching = selection.rows.size();
  const std::size_t last_page = matching > 0 ? (matching - 1) / query->limit * query->limit : 0;
  const std::size_t offset = query->offset < matching ? query->offset : last_page;
  Json view{{"matching", matching},
            {"offset", offset},
            {"total", total},
            {"zones", zones_of(selection)},
            {"unverified",
             publishing::unverified_tables(alarms, plant.config(), !plant.is_broker_connected())}};
  for (std::size_t index = 0; index < filter_names.size(); ++index)
    view["counts"][filter_names[index]] = selection.by_state[index];
  for (std::size_t index = 0; index < config::priority_names.size(); ++index)
    view["priorities"][std::string(config::priority_names[index])] = selection.by_priority[index];
  return fmt::format(R"({{"alarms":{},{})", json_of(page_of(selection.rows, offset, *query), plant),
                     dump(view).substr(1));
}

std::string alarms_with_ids(const gateway::Plant& plant, const Words& ids) {
  std::vector<Row> rows;
  for (const std::string& id : ids) {
    const logic::Alarm* alarm = active_alarm(plant.alarms(), id);
    if (alarm != nullptr || plant.alarms().is_shelved(id)) rows.push_back({&id, alarm});
  }
  return fmt::format(R"({{"alarms":{}}})", json_of(rows, plant));
}

Json alarm_summary(const gateway::Plant& plant) {
  publishing::AlarmCounts counts;
  TimePoint announced = long_ago;
  for (const auto& [number, alarm] : plant.alarms().all()) {
    counts.add(alarm);
    if (alarm.state == AlarmState::unacknowledged)
      announced = std::max({announced, alarm.announced_at, alarm.unattended_since});
  }
  return {{"active", counts.active - counts.shelved},
          {"unacknowledged", counts.unacknowledged},
          {"announced", announced > long_ago
                            ? Json(unix_milliseconds(plant.clock().wall_time(announced)))
                            : Json()}};
}

}  // namespace signgate::console
