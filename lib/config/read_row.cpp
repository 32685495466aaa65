#include "config/read_row.hpp"

#include <unordered_map>
#include <unordered_set>

#include "base/scalar.hpp"
#include "config/alarm_names.hpp"
#include "config/section.hpp"

namespace signgate::config {
namespace {

class RowPlacer {
 public:
  RowPlacer(const tables::AlarmFile& file, const Section& entry, AlarmTable& table)
      : file_(file),
        entry_(entry),
        table_(table),
        diagnostics_(entry.diagnostics()),
        skips_(table.account.skips) {}

  void add(ReadRow& row) {
    AlarmRow& alarm = row.alarm;
    const int base = row.source ? table_.sources[*row.source].source.decoding().base : 10;
    const std::string typed_code = code_in_decimal(alarm.code, base);
    alarm.code = code_key(typed_code);
    if (file_.is_exported() && !alarm.code.empty() && contains(table_.normal_codes, alarm.code))
      row.left_out_for = "a code that is normal";
    if (!row.left_out_for.empty()) return leave_out(row);
    if (!row.source) {
      return diagnostics_.error(
          file_.is_exported() ? table_.at : row.at,
          "it has no source; give the table or the row a 'topic', 'sparkplug' or 'from'");
    }
    if (!has_source_to_itself(row)) return;
    AlarmSource& source = table_.sources[*row.source];
    const bool is_word = !alarm.code.empty() && !read_number(alarm.code);
    RowOrigin origin{row.at, *row.source, is_word ? typed_code : alarm.code, typed_code,
                     std::move(row.likely_tag)};
    const bool goes_by_tag = !alarm.tag.empty() && alarm.name.empty();
    if (goes_by_tag && file_.is_exported() &&
        !names_.insert(name_by_tag(alarm, origin.code)).second)
      return skips_.add_loss(row.at, "the trigger of an earlier row");
    if (alarm.bit) {
      source.bit_rows.push_back(table_.rows.size());
    } else if (alarm.test) {
      source.test_rows.push_back(table_.rows.size());
    } else if (alarm.code.empty()) {
      source.truth_rows.push_back(table_.rows.size());
    } else if (!add_code(source, alarm, origin)) {
      return;
    }
    if (goes_by_tag) alarm.name = name_by_tag(alarm, origin.code);
    source.has_word_codes = source.has_word_codes || is_word;
    origins_.push_back(std::move(origin));

    table_.rows.push_back(std::move(alarm));
  }

  void finish(const AlarmRow& defaults) {
    for (const AlarmSource& source : table_.sources) check_truths(source);
    check_shared_bits();
    check_delays();
    name_rows(table_, origins_, diagnostics_);
    if (!table_.is_sent())
      std::erase_if(table_.sources, [](const AlarmSource& it) { return it.rows().empty(); });
    for (AlarmSource& source : table_.sources) describe_unknown_codes(source, table_, defaults);
  }

 private:
  void leave_out(const ReadRow& row) {
    if (row.is_loss) return skips_.add_loss(row.at, row.left_out_for);
    skips_.add(row.at, row.left_out_for);
    if (row.source && !row.alarm.code.empty() && !row.alarm.test)
      table_.sources[*row.source].silent_codes.insert(row.alarm.code);
  }

  /// False if a row of another tag has the same source.
  bool has_source_to_itself(const ReadRow& row) {
    const std::string& tag = row.alarm.tag;
    if (tag.empty()) return true;
    const std::string& first = tags_by_source_.try_emplace(row.source.value(), tag).first->second;
    if (first == tag) return true;
    if (!has_reported_tags_)
      diagnostics_.error(entry_.at("topic"),
                         "the tags {} and {} share a source, so one value would raise the alarms "
                         "of both; put {{tag}} into the table's topic, path or metric",
                         quote(first), quote(tag));
    has_reported_tags_ = true;
    return false;
  }

  /// 4.1 and 4.10 are one number, but two codes where a table has both. The one with the zero then
  /// goes by its spelling.
  void part_from_rival(AlarmSource& source, AlarmRow& alarm, RowOrigin& origin) {
    const std::string number = alarm.code;
    const auto rival = source.code_rows.find(number);
    if (rival == source.code_rows.end() || number.find('.') == std::string::npos) return;
    const std::size_t index = rival->second;
    RowOrigin& other = origins_[index];
    if (other.typed_code == origin.typed_code) return;
    const auto has_zeros = [&](const std::string& typed) {
      return typed.starts_with(number + "0");
    };
    if (has_zeros(origin.typed_code)) alarm.code = origin.code = origin.typed_code;
    if (!has_zeros(other.typed_code)) return;
    table_.rows[index].code = other.code = other.typed_code;
    source.code_rows.erase(rival);
    source.code_rows[other.code] = index;
  }

  bool add_code(AlarmSource& source, AlarmRow& alarm, RowOrigin& origin) {
    part_from_rival(source, alarm, origin);
    const auto [entry, is_new] = source.code_rows.try_emplace(alarm.code, table_.rows.size());
    if (!is_new)
      refuse_row(origin.at,
                 fmt::format("code {} has a row already, at line {}", quote(alarm.code),
                             origins_[entry->second].at.line),
                 file_, skips_, diagnostics_);
    if (is_new && file_.is_exported() && alarm.code == "0" && !table_.is_sent())
      entry_.warn("file", "code 0 has a text, so it is an alarm; if it is none, give 'normal: 0'");
    return is_new;
  }

  /// A misnamed column would otherwise have any value raise every row.
  void check_truths(const AlarmSource& source) const {
    const auto& rows = source.truth_rows;
    if (rows.size() > 1 && table_.rows[rows[0]].zones == table_.rows[rows[1]].zones) {
      diagnostics_.error(origins_[rows[1]].at,
                         "it has no bit or code, so it would always come with the row at line {}; "
                         "name the column 'bit' or 'code'{}",
                         origins_[rows[0]].at.line,
                         file_.likely_columns.empty() ? "" : ", or give " + file_.likely_columns);
    } else if (!rows.empty() && (!source.bit_rows.empty() || !source.code_rows.empty())) {
      diagnostics_.warn(origins_[rows[0]].at,
                        "it has no bit or code, so it is active whenever the value is not 0");
    }
  }

  /// Each has its own timers.
  void check_delays() const {
    constexpr std::size_t most_delays = 200;
    std::set<Duration> delays;
    for (const AlarmRow& row : table_.rows) delays.insert(row.on_delay.value_or(table_.delays.on));
    if (delays.size() > most_delays)
      entry_.error("", "a table's rows take at most {} different delays", most_delays);
  }

  /// Rows may do that on purpose, as for two zones. But not if a column tells their words apart.
  void check_shared_bits() const {
    for (const AlarmSource& source : table_.sources) {
      std::map<int, std::size_t> by_bit;
      for (const std::size_t index : source.bit_rows) {
        const AlarmRow& row = table_.rows[index];
        if (row.test) continue;
        const std::size_t first = by_bit.try_emplace(*row.bit, index).first->second;
        if (first == index || table_.rows[first].zones != row.zones) continue;
        const std::string words = fmt::format(
            "this row and that at line {} share a source and a bit, so one bit raises both; if "
            "they are of different words, put {{tag}} into the topic, and give {}",
            origins_[first].at.line,
            file_.likely_columns.empty() ? "the table 'columns'" : file_.likely_columns);
        if (origins_[first].likely_tag != origins_[index].likely_tag)
          return diagnostics_.error(origins_[index].at, "{}", words);
        return diagnostics_.warn(origins_[index].at, "{}", words);
      }
    }
  }

  const tables::AlarmFile& file_;
  const Section& entry_;
  AlarmTable& table_;
  Diagnostics& diagnostics_;
  tables::Skips& skips_;
  std::vector<RowOrigin> origins_;  // of the table's rows

  std::unordered_set<std::string> names_;  // of an export's rows
  std::unordered_map<std::size_t, std::string> tags_by_source_;
  bool has_reported_tags_ = false;
};

}  // namespace

void place_rows(std::vector<ReadRow> rows, const tables::AlarmFile& file, const Section& entry,
                const AlarmRow& defaults, AlarmTable& table) {
  RowPlacer placer(file, entry, table);
  table.rows.reserve(rows.size());
  for (ReadRow& row : rows) placer.add(row);
  placer.finish(defaults);
}

void refuse_row(const Position& at, const std::string& fault, const tables::AlarmFile& file,
                tables::Skips& skips, Diagnostics& diagnostics) {
  if (file.is_exported()) return skips.add_loss(at, "a fault: " + fault);
  diagnostics.error(at, "{}", fault);
}

}  // namespace signgate::config
