#include "config/alarm_sources.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {
namespace {

Words names_in_braces(std::string_view text) {
  Words names;
  for (auto end = text.find('}'); end != std::string_view::npos; end = text.find('}')) {
    if (const std::size_t start = text.rfind('{', end); start != std::string_view::npos)
      names.emplace_back(text.substr(start + 1, end - start - 1));
    text.remove_prefix(end + 1);
  }
  return names;
}

/// The table's source serves any tag, unless it is one for many machines.
std::optional<Variable> variable_for(const tables::LiveField& field, const SourcePool& pool,
                                     const AlarmTable& table) {
  if (!pool.takes_tags()) return std::nullopt;
  auto entry = pool.read({.at = table.at, .tag = field.tag});
  if (!entry || !entry->captures.empty() || entry->source.empty()) return std::nullopt;
  Source& source = entry->source;
  if (source.decoding().absent) {
    Decoding decoding = source.decoding();
    decoding.absent = Decoding::unchanged;
    source.own_decoding = std::make_shared<const Decoding>(std::move(decoding));
  }
  constexpr int most_decimals = 9;
  return Variable{
      .name = table.name + "/" + field.tag,
      .at = table.at,
      .type = field.is_text ? Variable::Type::text : Variable::Type::number,
      .source = std::move(source),
      .scaling = {.decimals = field.decimals <= most_decimals ? field.decimals : std::nullopt},
      .is_unnamed = true,
      .of_plant = true};
}

}  // namespace

void find_text_variables(const tables::AlarmFile& file, const Section& entry,
                         const PlantScope& scope, AlarmTable& table) {
  std::vector<AlarmSource> unused;
  const SourcePool pool(entry, unused);
  Words levels;
  for (const AlarmSource& source : table.sources) {
    for (const Capture& capture : source.captures) add_once(levels, capture.name);
  }
  std::set<std::string> without_source;
  for (AlarmRow& row : table.rows) {
    for (const std::string& name : names_in_braces(row.text)) {
      if (table.text_variables.contains(name) || contains(levels, column_name(name))) continue;
      const tables::LiveField* field = find_in(file.fields, name);
      if (field == nullptr || scope.by_name.contains(name)) {
        if (is_valid_name(name) && (field != nullptr || !file.is_exported()))
          table.text_variables[name] = name;
        continue;
      }
      if (auto variable =
              without_source.contains(name) ? std::nullopt : variable_for(*field, pool, table)) {
        table.text_variables[name] = variable->name;
        table.live_fields.push_back(std::move(*variable));
        continue;
      }
      without_source.insert(name);
      replace_all(row.text, fmt::format("{{{}}}", name), tables::AlarmFile::no_value);
    }
  }
  if (!without_source.empty())
    entry.warn("file",
               "{} values in its texts, such as {}, have no source, and show as {}; give the table "
               "a source with {{tag}} and no wildcard, or the plant variables of those names",
               without_source.size(), quote(*without_source.begin()), tables::AlarmFile::no_value);
}

}  // namespace signgate::config
