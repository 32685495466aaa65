#include "config/row_cells.hpp"

#include <bit>

#include "base/json.hpp"
#include "base/scalar.hpp"
#include "config/alarm_sources.hpp"
#include "config/bit_address.hpp"

namespace signgate::config {
namespace {

constexpr int last_bit = 65'535;
constexpr std::array test_columns{"equals", "mask",    "above",   "at_least",
                                  "below",  "at_most", "deadband"};

Keys plain_keys(AlarmRow& row) {
  return {
      {row.code, param::text("code", "active while the value is this")},
      {row.name, param::text("name", "the last part of its id")},
      {row.on_delay, duration("on_delay", "in place of the table's", 0s, 24h * 30)},
      {row.slot,
       integer("slot", "where an InView or Alpha Industrial sign has its text already", 1, 4000)}};
}

Keys limit_keys(Condition& when) {
  Keys keys = when.test_keys();
  std::erase_if(keys, [](const Key& key) { return key.name == "equals"; });
  keys.emplace_back(when.deadband,
                    number("deadband", "how far back past its limit the value must go to end it"));
  return keys;
}

/// As a spreadsheet in much of Europe saves it. 1,500 could be either.
std::string with_decimal_point(std::string_view typed) {
  std::string number(typed);
  const std::size_t comma = number.find(',');
  if (comma != std::string::npos && number.size() != comma + 4) number[comma] = '.';
  return number;
}

/// A spreadsheet has formatted 1203 as 1,203, or two codes share a cell.
bool has_comma_between_digits(std::string_view code) {
  return code.find(',') != code.npos && code.find_first_not_of("0123456789, ") == code.npos;
}

Result<std::uint64_t> read_mask(std::string_view typed) {
  const std::string word = lower(typed);
  for (const auto& [prefix, base] :
       {std::pair<std::string_view, int>("0x", 16), {"16#", 16}, {"0b", 2}, {"2#", 2}, {"", 10}}) {
    if (!word.starts_with(prefix)) continue;
    const auto mask = read_integer<std::uint64_t>(word.substr(prefix.size()), base);
    // 0100 could be meant in any base.
    if (mask > 0U && (base != 10 || !word.starts_with('0'))) return *mask;
    break;
  }
  return bad_argument("mask must be a number with some bits set, such as 0x00f0, not {}",
                      quote(typed));
}

/// Many lists give each bit's mask too, for the reader.
bool is_mask_of(std::optional<int> bit, std::string_view typed) {
  if (!bit || *bit > 63) return false;
  const std::uint64_t mask = 1ULL << *bit;
  return read_mask(typed) == mask || read_integer<std::uint64_t>(typed, 16) == mask;
}

Result<> check_fits_mask(const RowTest& test) {
  const std::uint64_t field = *test.mask >> std::countr_zero(*test.mask);
  for (const std::string& value : test.when.equals) {
    const auto number = read_integer<std::uint64_t>(code_key(value));
    if (!number || (*number & ~field) != 0)
      return bad_argument("the masked bits are moved down to bit 0, so they are 0-{}, and never {}",
                          field, quote(value));
  }
  return {};
}

/// "Alarms[2]" with bit 3 is bit 67 of a list of 32-bit words.
void fold_index_into_bit(AlarmRow& alarm, int word_bits) {
  const std::size_t opening = alarm.tag.rfind('[');
  if (opening == std::string::npos || !alarm.tag.ends_with(']')) return;
  const auto index = read_digits(alarm.tag.substr(opening + 1, alarm.tag.size() - opening - 2));
  if (!index || *index > last_bit) return;
  *alarm.bit += *index * word_bits;
  alarm.tag.resize(opening);
}

}  // namespace

Keys AlarmRow::keys() {
  Condition when;
  Keys keys =
      Keys{param::text("text", "the alarm's words"),
           param::text("tag", "what {tag} stands for in the table's source"),
           {integer("bit", "active while this bit of the value is 1; or byte.bit", 0, last_bit),
            shape::types({"string", "number"})},
           param::text("equals", "active while the value, or its bit, is this").list(32),
           param::text("mask", "only these bits of the value count"),
           {choice("priority", "one of these, or of the table's priorities",
                   to_words(priority_names)),
            shape::scalar()},
           param::text("zone", "where it shows").list(32)} +
      plain_keys(*this) + limit_keys(when) + source_columns();
  for (Key& key : keys) key.unbind();
  return keys;
}

RowCells::RowCells(const tables::AlarmSheet& sheet, const AlarmTable& table)
    : sheet_(sheet), table_(table) {
  const auto column = sheet.column_for("bit");
  has_addresses_ = std::ranges::any_of(
      sheet.rows, [&](const tables::Row& row) { return BitAddress::is_evident(row.cell(column)); });
}

Result<> RowCells::read_keys(const tables::Row& row, const Keys& keys) const {
  for (const Key& key : keys) {
    const std::string_view typed = sheet_.cell(row, key.name);
    if (typed.empty()) continue;
    const auto value =
        read_param(key, key.kind == Param::Kind::number ? with_decimal_point(typed) : typed);
    if (!value) return fail(value.error());
    key.store(*value);
  }
  return {};
}

Result<> RowCells::read(const tables::Row& row, AlarmRow& alarm) const {
  constexpr std::size_t most_zones = 32;
  if (auto read = read_keys(row, plain_keys(alarm)); !read) return read;
  if (has_comma_between_digits(alarm.code))
    return bad_argument("the code {} has a comma; give each code a row, and its plain digits",
                        quote(alarm.code));
  if (alarm.name.find('/') != std::string::npos)
    return bad_argument("a name is part of the alarm's id, so it cannot have a '/'");
  const auto zones = zones_in(sheet_.cell(row, "zone"));
  if (!zones) return fail(zones.error());
  if (zones->size() > most_zones)
    return bad_argument("an alarm takes at most {} zones", most_zones);
  alarm.has_own_zones = !zones->empty();
  if (alarm.has_own_zones) alarm.zones = *zones;
  if (table_.is_sent()) return {};
  alarm.tag = sheet_.cell(row, "tag");
  if (auto read = read_bit(sheet_.cell(row, "bit"), alarm); !read) return read;
  if (alarm.bit && !alarm.code.empty())
    return bad_argument("it has both a bit and a code; keep one");
  return read_test(row, alarm);
}

Result<> RowCells::read_bit(std::string_view typed, AlarmRow& alarm) const {
  if (typed.empty()) return {};
  if (!has_addresses_) {
    const auto bit = read_param(integer("bit", "", 0, last_bit), typed);
    if (!bit) return fail(bit.error());
    alarm.bit = bit->get<int>();
    if (table_.word_bits) fold_index_into_bit(alarm, *table_.word_bits);
    return {};
  }
  const auto address = BitAddress::read(typed);
  if (!address)
    return bad_argument("the column has Siemens addresses, such as 0.3, and {} is none",
                        quote(typed));
  alarm.address = address->place();
  alarm.bit = address->in_words_of(table_.word_bits.value_or(AlarmTable::usual_word_bits));
  if (alarm.tag.empty()) alarm.tag = address->area;
  return {};
}

Result<> RowCells::read_test(const tables::Row& row, AlarmRow& alarm) const {
  const auto is_given = [&](std::string_view key) {
    const std::string_view cell = sheet_.cell(row, key);
    return !cell.empty() && !(key == "mask" && is_mask_of(alarm.bit, cell));
  };
  if (std::ranges::none_of(test_columns, is_given)) return {};
  RowTest test;
  if (auto read = read_keys(row, limit_keys(test.when)); !read) return read;
  const std::string_view equals = sheet_.cell(row, "equals");
  if (has_comma_between_digits(equals) && equals.find(' ') == equals.npos)
    return bad_argument("equals {} could be one number or two; write 1.5, 1500, or \"1, 5\"",
                        quote(equals));
  for (const std::string& value : equals.empty() ? Words() : split(equals, sheet_.list_mark))
    test.when.equals.emplace_back(trim(value));
  if (!alarm.code.empty() && (!is_given("mask") || is_given("equals")))
    return bad_argument("it has both a code and another test; keep one");
  if (is_given("mask")) {
    const auto mask = read_mask(sheet_.cell(row, "mask"));
    if (!mask) return fail(mask.error());
    if (alarm.bit) return bad_argument("it has both a bit and a mask; keep one");
    test.mask = *mask;
    if (!alarm.code.empty()) test.when.equals = {alarm.code};
    if (auto fits = check_fits_mask(test); !fits) return fits;
  }
  // The row has the bit's number; the test is put to its 0 or 1.
  test.when.bit = alarm.bit ? std::optional(0) : std::nullopt;
  if (const auto fault = fault_in_test(test.when)) return bad_argument("{}", fault->text);
  alarm.test = std::make_shared<const RowTest>(std::move(test));
  return {};
}

}  // namespace signgate::config
