#include "device/common_commands.hpp"
#include "families/alpha2/codec.hpp"

namespace signgate::alpha2 {
namespace {

// The four bytes as one big-endian number. From the right: on (1 bit), minute (6), hour (5); then
// weekdays (7) and weeks (5) under a first byte of 80, or else day (5), month (4), year (6), kind
// (2).
constexpr std::uint32_t marker = 0x80000000;
constexpr int first_year = 1990;
constexpr int unused_year = 8;

constexpr std::array<std::string_view, 7> day_names{"sun", "mon", "tue", "wed",
                                                    "thu", "fri", "sat"};
constexpr std::array<std::string_view, 3> dated_kinds{"date", "monthly", "yearly"};

Result<> check_fields(const Json& setting, const Words& needed, const Words& optional = {}) {
  for (const char* field : {"days", "weeks", "date", "day", "month"}) {
    if (setting.contains(field) == contains(needed, field) || contains(optional, field)) continue;
    return bad_argument("a {} time switch {} '{}'", text_of(setting["kind"]),
                        setting.contains(field) ? "takes no" : "needs", field);
  }
  return {};
}

Result<std::uint32_t> weekly_bits(const Json& setting) {
  return check_fields(setting, {"days"}, {"weeks"}).map([&] {
    std::uint32_t bits = 0;
    for (const std::string day : setting["days"]) bits |= 1U << (12 + *index_of(day_names, day));
    for (const int week : setting.value("weeks", Json{1, 2, 3, 4, 5})) bits |= 1U << (18 + week);
    return bits;
  });
}

Result<std::uint32_t> dated_bits(const Json& setting) {
  const auto kind = static_cast<int>(*index_of(dated_kinds, text_of(setting["kind"])));
  if (const auto fields = check_fields(setting, kind == 0   ? Words{"date"}
                                                : kind == 1 ? Words{"day"}
                                                            : Words{"day", "month"});
      !fields)
    return fail(fields.error());
  // A leap year, so that 29 February is a day of the year.
  auto date = device::read_date(setting.value(
      "date", fmt::format("2000-{}-{}", setting.value("month", 1), setting.value("day", 1))));
  if (!date) return kind == 0 ? fail(date.error()) : bad_argument("that month has no such day");
  const int year = kind == 0 ? date->year - first_year : unused_year;
  if (year < 8 || year > 63) return bad_argument("a time switch's year is 1998-2053");
  return kind << 27 | year << 21 | date->month << 17 | date->day << 12;
}

}  // namespace

Params time_switch_params() {
  return {
      param::choice("kind", "how it repeats", {"weekly", "date", "monthly", "yearly"}).required(),
      param::text("time", "as HH:MM").required(),
      param::boolean("on", "whether it switches on or off").required(),
      param::choice("days", "weekly: the weekdays", to_words(day_names)).list(7),
      param::integer("weeks", "weekly: the weeks of the month, default all", 1, 5).list(5),
      param::text("date", "date: as YYYY-MM-DD"),
      param::integer("day", "monthly and yearly: the day of the month", 1, 31),
      param::integer("month", "yearly: the month", 1, 12)};
}

Result<Bytes> encode_time_switch(const Json& given) {
  if (!given.is_object())
    return bad_argument("a time switch is a JSON object with kind, time and on");
  const auto setting = read_arguments(time_switch_params(), given);
  if (!setting) return fail(setting.error());
  const auto time = device::read_time_of_day(text_of((*setting)["time"]));
  if (!time) return fail(time.error());
  return ((*setting)["kind"] == "weekly" ? weekly_bits(*setting) : dated_bits(*setting))
      .map([&](std::uint32_t bits) {
        const auto all = static_cast<int>(marker | bits | time->hour << 7 | time->minute << 1 |
                                          ((*setting)["on"] == true ? 1 : 0));
        return bytes_of({all >> 24, all >> 16, all >> 8, all});
      });
}

Json decode_time_switch(ByteView bytes) {
  const std::uint32_t all = std::stoul(to_hex(bytes), nullptr, 16);
  const auto field = [all](int shift, int width) {
    return static_cast<int>(all >> shift & ((1U << width) - 1));
  };
  Json setting{{"time", fmt::format("{:02}:{:02}", field(7, 5), field(1, 6))},
               {"on", field(0, 1) == 1}};
  if (byte_at(bytes, 0) == 0x80) {
    setting.update({{"kind", "weekly"}, {"days", Json::array()}, {"weeks", Json::array()}});
    for (int day = 0; day < 7; ++day) {
      if (field(12 + day, 1) == 1) setting["days"].push_back(day_names.at(day));
    }
    for (int week = 1; week <= 5; ++week) {
      if (field(18 + week, 1) == 1) setting["weeks"].push_back(week);
    }
  } else if (const int kind = field(27, 2); kind < 3) {
    setting["kind"] = dated_kinds.at(kind);
    if (kind == 0)
      setting["date"] =
          fmt::format("{}-{:02}-{:02}", first_year + field(21, 6), field(17, 4), field(12, 5));
    if (kind != 0) setting["day"] = field(12, 5);
    if (kind == 2) setting["month"] = field(17, 4);
  }
  const bool plausible = field(29, 3) == 4 && field(7, 5) < 24 && field(1, 6) < 60 &&
                         (byte_at(bytes, 0) == 0x80 || encode_time_switch(setting));
  return plausible ? setting : Json{{"kind", "unknown"}, {"raw", to_hex(bytes)}};
}

}  // namespace signgate::alpha2
