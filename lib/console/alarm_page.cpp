#include "console/alarm_page.hpp"

#include <unordered_set>
#include "console/errors.hpp"
#include "publishing/publisher.hpp"
#include "text/search.hpp"

namespace signgate::console {

namespace {

using Row = AlarmIndex::Row;
using State = AlarmIndex::State;
using Rows = std::vector<const Row*>;

enum class Order { urgency, since, priority, id, text, zone };
constexpr std::array order_names{"urgency", "since", "priority", "id", "text", "zone"};

struct Query {
  text::Search search;
  std::string zone;
  std::optional<config::Priority> priority;
  State state;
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
                      param::choice("state", "only these", to_words(AlarmIndex::state_names)),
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
  return Query{
      text::Search(*words),
      lower(values->value("zone", "")),
      priority.empty() ? std::nullopt : std::optional(config::priority_named(priority)),
      static_cast<State>(index_of(AlarmIndex::state_names, values->value("state", "")).value_or(0)),
      static_cast<Order>(index_of(order_names, values->value("sort", "")).value_or(0)),
      values->value("descending", false),
      values->value<std::size_t>("offset", 0),
      values->value<std::size_t>("limit", usual_limit)};
}

/// Each count leaves its own filter out, so that it says what choosing it would list.
struct Selection {
  Selection(const AlarmIndex& index, const Query& query) : by_zone_list(index.zone_lists().size()) {
    for (const Row& row : index.rows()) {
      const AlarmIndex::ZoneList& zones = index.zone_lists()[row.zones];
      if (row.alarm != nullptr) ++total;
      if (!query.search.is_found_in({row.id, row.text, zones.words})) continue;
      const bool in_zone = query.zone.empty() || contains(zones.names, query.zone);
      const bool of_priority =
          !query.priority || (row.alarm != nullptr && row.priority == query.priority);
      for (std::size_t state = 0; in_zone && of_priority && state < by_state.size(); ++state)
        by_state[state] += row.states[state] ? 1 : 0;
      if (!row.is(query.state)) continue;
      if (in_zone && of_priority) rows.push_back(&row);
      if (in_zone && row.alarm != nullptr) ++entry_for(by_priority, row.priority);
      if (of_priority) ++by_zone_list[row.zones];
    }
  }

  Rows rows;
  int total = 0;  // of all active alarms
  std::array<int, AlarmIndex::state_names.size()> by_state{};
  std::array<int, config::priority_names.size()> by_priority{};
  std::vector<int> by_zone_list;
};

bool is_more_urgent(const Row& one, const Row& other) {
  const auto urgency = [](const Row& it) {
    return std::tuple(it.is(State::unacknowledged), it.priority, it.number);
  };
  return urgency(one) > urgency(other);
}

/// No two rows are equal, so that each is on one page. Shelves without an alarm come last.
bool is_before(const Row& one, const Row& other, Order order, const AlarmIndex& index) {
  if (one.alarm == nullptr || other.alarm == nullptr) {
    if (one.alarm != other.alarm) return other.alarm == nullptr;
    const int by_id = text::compare_naturally(one.id, other.id);
    return by_id != 0 ? by_id < 0 : one.id < other.id;
  }
  int by_words = 0;
  switch (order) {
    case Order::since:
      return std::pair(one.since, one.number) < std::pair(other.since, other.number);
    case Order::priority:
      return std::pair(one.priority, one.number) > std::pair(other.priority, other.number);
    case Order::id: by_words = text::compare_naturally(one.id, other.id); break;
    case Order::text: by_words = text::compare_naturally(one.text, other.text); break;
    case Order::zone:
      by_words = text::compare_naturally(index.zone_lists()[one.zones].words,
                                         index.zone_lists()[other.zones].words);
      break;
    case Order::urgency: break;
  }
  return by_words != 0 ? by_words < 0 : is_more_urgent(one, other);
}

/// Only that page is put in order.
Rows page_of(Rows rows, std::size_t offset, const Query& query, const AlarmIndex& index) {
  const auto compare = [&](const Row* one, const Row* other) {
    if (query.is_descending) std::swap(one, other);
    return is_before(*one, *other, query.order, index);
  };
  const auto first = rows.begin() + static_cast<std::ptrdiff_t>(offset);
  const auto last =
      rows.begin() + static_cast<std::ptrdiff_t>(std::min(offset + query.limit, rows.size()));
  std::nth_element(rows.begin(), last, rows.end(), compare);
  std::nth_element(rows.begin(), first, last, compare);
  std::sort(first, last, compare);
  return {first, last};
}

std::string json_of(const Rows& rows, const gateway::Plant& plant) {
  std::string json = "[";
  for (const Row* row : rows) {
    if (json.size() > 1) json += ',';
    const logic::Shelf shelf = value_at(plant.alarms().shelves(), std::string(row->id));
    if (row->alarm != nullptr) {
      publishing::append_alarm(json, *row->alarm, plant.alarms(), !plant.is_broker_connected());
    } else {
      Json inactive{{"id", row->id}, {"state", "inactive"}, {"shelved", true}};
      if (!shelf.by.empty()) inactive["by"] = shelf.by;
      json += dump(inactive);
    }
    if (!row->is(State::shelved)) continue;
    json.pop_back();
    json += fmt::format(R"(,"shelved_until":{}}})",
                        unix_milliseconds(plant.clock().wall_time(shelf.until)));
  }
  return json + ']';
}

Json zones_of(const Selection& selection, const AlarmIndex& index) {
  constexpr std::size_t most_zones = 200;
  std::unordered_map<std::string_view, int> counts;
  for (std::size_t place = 0; place < selection.by_zone_list.size(); ++place) {
    if (selection.by_zone_list[place] == 0) continue;
    for (const std::string& zone : index.zone_lists()[place].names)
      counts[zone] += selection.by_zone_list[place];
  }
  std::vector<std::pair<std::string_view, int>> zones(counts.begin(), counts.end());
  const auto listed = std::span(zones).first(std::min(zones.size(), most_zones));
  std::ranges::partial_sort(zones, zones.begin() + std::ssize(listed), text::is_naturally_before,
                            [](const auto& zone) { return zone.first; });
  Json list = Json::array();
  for (const auto& [name, count] : listed) list.push_back({{"name", name}, {"count", count}});
  return list;
}

}  // namespace

Result<std::string> alarm_page(const gateway::Plant& plant, AlarmIndex& index,
                               const http::Target& target) {
  const auto query = read_query(target);
  if (!query) return fail(query.error());
  index.bring_up_to_date();
  const Selection selection(index, *query);
  const std::size_t matching = selection.rows.size();
  const std::size_t last_page = matching > 0 ? (matching - 1) / query->limit * query->limit : 0;
  const std::size_t offset = query->offset < matching ? query->offset : last_page;
  Json view{{"matching", matching},
            {"offset", offset},
            {"total", selection.total},
            {"zones", zones_of(selection, index)},
            {"unverified", publishing::unverified_tables(plant.alarms(), plant.config(),
                                                         !plant.is_broker_connected())}};
  for (std::size_t state = 0; state < AlarmIndex::state_names.size(); ++state)
    view["counts"][AlarmIndex::state_names[state]] = selection.by_state[state];
  for (std::size_t rank = 0; rank < config::priority_names.size(); ++rank)
    view["priorities"][std::string(config::priority_names[rank])] = selection.by_priority[rank];
  return fmt::format(R"({{"alarms":{},{})",
                     json_of(page_of(selection.rows, offset, *query, index), plant),
                     dump(view).substr(1));
}

std::string alarms_with_ids(const gateway::Plant& plant, AlarmIndex& index, const Words& ids) {
  index.bring_up_to_date();
  const std::unordered_set<std::string_view> wanted(ids.begin(), ids.end());
  Rows rows;
  for (const Row& row : index.rows()) {
    if (wanted.contains(row.id)) rows.push_back(&row);
  }
  return fmt::format(R"({{"alarms":{}}})", json_of(rows, plant));
}

Json alarm_summary(const gateway::Plant& plant, AlarmIndex& index) {
  index.bring_up_to_date();
  const auto count = [&](State state) {
    return std::ranges::count_if(index.rows(), [&](const Row& row) { return row.is(state); });
  };
  const TimePoint announced = index.announced_at();
  return {{"active", count(State::active)},
          {"unacknowledged", count(State::unacknowledged)},
          {"announced", announced > long_ago
                            ? Json(unix_milliseconds(plant.clock().wall_time(announced)))
                            : Json()}};
}

}  // namespace signgate::console
