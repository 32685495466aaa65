#include "check/checks.hpp"
#include "config/alarm_filter.hpp"
#include "device/alarm_messages.hpp"
#include "text/unicode.hpp"

namespace signgate::check {
namespace {

/// Its longest row, and for each column the first rows with characters that the sign lacks. To try
/// all would take too long, and bury the reader in warnings.
std::vector<logic::Alarm> samples_of(const config::AlarmTable& table,
                                     const text::Charset& charset) {
  if (table.rows.empty()) return {};
  const auto length = [](const config::AlarmRow& row) {
    return row.text.size() + join(row.cells).size();
  };
  const auto longest = std::ranges::max_element(table.rows, {}, length);
  std::vector<logic::Alarm> samples{{.facts = logic::facts_of(table, *longest, {}, {})}};
  for (std::size_t column = 0; column <= table.columns.size(); ++column) {
    constexpr std::size_t most_of_a_column = 12;
    const std::size_t most_samples = samples.size() + most_of_a_column;
    std::set<char32_t> lacking;
    for (const config::AlarmRow& row : table.rows) {
      if (column > row.cells.size()) continue;
      const std::size_t before = lacking.size();
      for (const char32_t character :
           text::decode(column == 0 ? row.text : row.cells[column - 1])) {
        if (character != U'\n' && !charset.code_of(character)) lacking.insert(character);
      }
      if (lacking.size() > before)
        samples.push_back({.facts = logic::facts_of(table, row, {}, {})});
      if (samples.size() == most_samples) break;
    }
  }
  return samples;
}

std::string with_zeros(const logic::AlarmFacts& facts) {
  Words parts = facts.parts;
  for (std::size_t at = 1; at < parts.size(); at += 2) parts[at] = "0";
  return parts.empty() ? facts.text : join(parts, "");
}

/// The gateway wraps or scrolls these, so their width is no loss.
void check_list_texts(const config::AlarmMessage& message, const device::Driver& driver,
                      config::Diagnostics& diagnostics) {
  const text::Panel panel = driver.panel().value();
  Words losses;
  if (message.list) text::fit_to(panel, message.markup, &losses);
  if (message.join) text::fit_to(panel, message.join->markup, &losses);
  if (message.empty_markup) text::fit_to(panel, *message.empty_markup, &losses);
  for (const std::string& loss : losses)
    diagnostics.warn(message.at, "on {}, {}", driver.context().config.model, loss);
}

void check_page(const logic::Alarm& sample, const config::AlarmMessage& message,
                const device::Driver& driver, const device::Family& family,
                config::Diagnostics& diagnostics) {
  const config::Device& device = driver.context().config;
  if (family.has_slots && message.uses_slots && sample.facts.slot) return;
  const text::Panel panel = driver.panel().value();
  Words losses;
  for (const text::Markup* markup : message.texts()) {
    const auto value_of = [&](const std::string& name) {
      const auto field = sample.facts.fields.find(name);
      const bool is_field = field != sample.facts.fields.end() && contains(message.fields, name);
      return join(split(name == "text" ? with_zeros(sample.facts)
                        : is_field     ? field->second
                                       : "0",
                        '\n'),
                  " ");
    };
    text::fit_to(panel, text::with_values(*markup, value_of), &losses);
  }
  // The gateway wraps or scrolls a page that is too wide, so what else is lost shows only then.
  const text::Markup page = text::with_values(
      device::words_of({&message, &sample}, panel, [](const auto&) { return true; }),
      [](const std::string&) { return "00"; });
  for (std::string& loss : driver.losses_in(text::fit_to(panel, page)))
    losses.push_back(std::move(loss));
  for (const std::string& loss : losses)
    diagnostics.warn(message.at, "on {}, {}", device.model, loss);
  if (const auto room = driver.room_for(page); room.needed > room.limit) {
    diagnostics.warn(
        message.at, "on {}, {} will be cut: it takes {} bytes, and the sign has {}; {}",
        device.model, quote(sample.facts.text), room.needed, room.limit, family.too_long_advice);
  }
}

}  // namespace

/// Warns of what the sign will make of its tables' texts.
void DeviceCheck::check_alarm_texts(const device::Driver& driver, const device::Family& family) {
  const text::Charset charset = driver.panel().value().charset;
  for (const config::AlarmMessage& message : driver.context().config.alarm_messages) {
    check_list_texts(message, driver, diagnostics_);
    for (const std::string& table : message.tables) {
      std::vector<logic::Alarm>& samples = samples_by_table_[{table, charset}];
      if (samples.empty())
        samples = samples_of(plant_.alarms[index_named(plant_.alarms, table).value()], charset);
      for (const logic::Alarm& sample : samples)
        check_page(sample, message, driver, family, diagnostics_);
    }
  }
}

void check_reach(const config::AlarmTable& table, const config::Plant& plant,
                 config::Diagnostics& diagnostics) {
  std::set<std::string> listed;
  for (const config::Device& device : plant.devices) {
    for (const config::AlarmMessage& message : device.alarm_messages) {
      if (!contains(message.tables, table.name)) continue;
      if (message.zones.empty()) return;
      listed.insert(message.zones.begin(), message.zones.end());
    }
  }
  // A light or a count shows them too.
  for (const auto& filter : plant.alarm_filters) {
    if (!contains(filter->tables, table.name)) continue;
    if (listed.empty() && filter->zones.empty()) return;
    listed.insert(filter->zones.begin(), filter->zones.end());
  }
  // Where gateways share a table, a zone may be another's to show.
  const bool is_shared = !table.sharing_topic().empty();
  const auto is_shown = [&](const std::string& zone) {
    return is_shared || listed.contains(zone) || zone.find('{') != std::string::npos;
  };
  const bool sender_has_zones = table.is_sent() && !table.sender()->zone.empty();
  const auto unshown = std::ranges::find_if(table.rows, [&](const config::AlarmRow& row) {
    return std::ranges::none_of(row.zones, is_shown) && (row.has_own_zones || !sender_has_zones);
  });
  if (listed.empty()) {
    diagnostics.warn(table.at, "no sign shows these alarms; give one a message with 'each: {}'",
                     table.name);
  } else if (table.is_sent() && !sender_has_zones &&
             std::ranges::none_of(table.sources.front().unknown_code->zones, is_shown)) {
    diagnostics.warn(table.at, "no sign shows these alarms; give them a 'zone' that one lists");
  } else if (unshown != table.rows.end()) {
    diagnostics.warn(table.at, "no sign shows {} when it comes: {}", quote(unshown->text),
                     unshown->zones.empty() ? "it has no zone"
                                            : "none lists the zone " + quote(join(unshown->zones)));
  }
}

void check_filter(const config::AlarmFilter& filter, const config::Plant& plant,
                  config::Diagnostics& diagnostics) {
  Words zones;
  for (const config::AlarmTable& table : plant.alarms) {
    if (contains(filter.tables, table.name)) append(zones, table.zones);
  }
  config::warn_of_unknown_zones(filter.zones, zones, filter.at, diagnostics);
}

}  // namespace signgate::check
