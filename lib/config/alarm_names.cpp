#include "config/alarm_names.hpp"

#include <unordered_map>
#include <unordered_set>

#include "base/scalar.hpp"
#include "config/bit_address.hpp"

namespace signgate::config {
namespace {

/// Tells sources apart in an id: in short by the last part of their names, or else in full.
std::string label_of(const AlarmSource& entry, bool in_full) {
  const Source& source = entry.source;
  Words parts = split(source.metric ? source.metric->name : source.topic + source.point, '/');
  if (source.metric)
    parts.insert(parts.begin(), {source.metric->group, source.metric->node, source.metric->device});
  parts.push_back(source.path.text());
  std::erase_if(parts,
                [](const std::string& part) { return part.empty() || part == "+" || part == "#"; });
  std::string label = parts.empty() ? "value" : in_full ? join(parts, ".") : parts.back();
  std::ranges::replace(label, '/', '.');
  return label;
}

std::string joined(Words parts) {
  std::erase(parts, "");
  std::string name = join(parts, ".");
  std::ranges::replace(name, '/', '.');
  return name;
}

/// Empty for a row that tests a truth.
std::string test_in_name(const AlarmRow& row, const std::string& code) {
  if (row.address) return BitAddress::at(*row.address).text();
  if (row.bit) return std::to_string(*row.bit);
  if (!row.test) return code;
  Words parts{row.test->mask ? fmt::format("{:#x}", *row.test->mask) : ""};
  const Condition& when = row.test->when;
  // So that no bit has the same name.
  if (!when.equals.empty()) parts.push_back((row.test->mask ? "" : "is_") + join(when.equals, "."));
  for (const auto& [word, bound] : {std::pair("above", when.above),
                                    {"at_least", when.at_least},
                                    {"below", when.below},
                                    {"at_most", when.at_most}}) {
    if (bound) parts.push_back(fmt::format("{}_{}", word, format_number(*bound)));
  }
  return joined(std::move(parts));
}

}  // namespace

std::string name_by_tag(const AlarmRow& row, const std::string& code) {
  const bool is_active_low = row.bit && row.test && !is_one_of(row.test->when.equals, "1");
  return joined({row.tag, test_in_name(row, code), is_active_low ? "off" : ""});
}

void name_rows(AlarmTable& table, const std::vector<RowOrigin>& origins, Diagnostics& diagnostics) {
  std::vector<AlarmRow>& rows = table.rows;
  std::unordered_map<std::string, std::size_t> owners;
  const auto claim = [&](std::size_t index, const std::string& what) {
    const auto [owner, fresh] = owners.emplace(rows[index].name, index);
    if (!fresh)
      diagnostics.error(origins[index].at,
                        "{} has a row already, at line {}; remove one, or give each its own 'name'",
                        what, origins[owner->second].at.line);
  };
  std::vector<std::size_t> open;
  for (std::size_t index = 0; index < rows.size(); ++index) {
    if (rows[index].name.empty()) {
      open.push_back(index);
    } else {
      claim(index, quote(rows[index].name));
    }
  }
  for (int detail = 0; detail < 3; ++detail) {
    std::unordered_map<std::string, int> uses;
    for (const std::size_t index : open) {
      const std::string test = test_in_name(rows[index], origins[index].code);
      const AlarmSource& source = table.sources[origins[index].source];
      rows[index].name = detail == 0 ? test : joined({label_of(source, detail > 1), test});
      ++uses[rows[index].name];
    }
    std::erase_if(open, [&](std::size_t index) {
      const std::string& name = rows[index].name;
      if (detail < 2 && (name.empty() || uses[name] > 1 || owners.contains(name))) return false;
      claim(index, rows[index].bit ? "bit " + test_in_name(rows[index], "") : quote(name));
      return true;
    });
  }
}

void describe_unknown_codes(AlarmSource& source, const AlarmTable& table,
                            const AlarmRow& defaults) {
  if (source.code_rows.empty() && !table.is_sent()) return;
  AlarmRow unknown = defaults;
  unknown.text = "Code ";
  std::unordered_set<std::string> zones(unknown.zones.begin(), unknown.zones.end());
  bool is_alone = table.sources.size() == 1 && source.bit_rows.empty();
  for (const auto& [code, index] : source.code_rows) {
    const AlarmRow& row = table.rows[index];
    is_alone = is_alone && (row.name == code || !read_number(row.name));
    unknown.tag = row.tag;
    for (const std::string& zone : row.zones) {
      if (zones.insert(zone).second) unknown.zones.push_back(zone);
    }
  }
  if (!unknown.tag.empty()) {
    unknown.name = joined({unknown.tag}) + ".code.";
  } else if (!is_alone) {
    unknown.name = label_of(source, true) + ".code.";
  }
  source.unknown_code = std::make_shared<const AlarmRow>(std::move(unknown));
}

}  // namespace signgate::config
