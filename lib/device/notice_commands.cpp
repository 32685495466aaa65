
#include "config/section.hpp"
#include "device/common_commands.hpp"

namespace signgate::device {
namespace {

Result<std::string> notice_id_in(const Json& arguments) {
  const std::string name = arguments.value("name", "");
  const bool is_valid = config::is_valid_name(join(split(name, ' '), "_")) && trim(name) == name;
  if (name.empty() || is_valid) return Notice::id_for(name);
  return bad_argument("{} cannot be a name; use up to 64 letters, digits, spaces, '_', '-' and '.'",
                      quote(name));
}

/// A date alone stands for its whole day.
Result<std::optional<WallTime>> moment_in(const Json& arguments, const std::string& key) {
  const std::string typed = arguments.value(key, "");
  if (typed.empty()) return std::nullopt;
  if (const auto date = read_day(typed); date && key == "until")
    return from_local_time(*date + std::chrono::days(1));
  if (const auto moment = read_date_time(typed)) return moment;
  return bad_argument("{} {} is no date; write 2026-12-24 or 2026-12-24T06:00", key, quote(typed));
}

Result<> read_times(const Json& arguments, Notice& notice, WallTime wall, TimePoint now) {
  const auto from = moment_in(arguments, "from");
  const auto until = moment_in(arguments, "until");
  if (!from || !until) return fail(from ? until.error() : from.error());
  notice.from = *from;
  notice.until = *until;
  if (notice.until && notice.until <= notice.from)
    return bad_argument("until {} is not after from", quote(arguments.value("until", "")));
  if (const auto ttl = duration_in(arguments, "ttl"); ttl && notice.from) {
    notice.until = std::min(notice.until.value_or(no_date), *notice.from + *ttl);
  } else if (ttl) {
    notice.runs_out = now + *ttl;
  }
  if (notice.until.value_or(no_date) > wall) return {};
  return bad_argument("its time is over: it would end at {}, and it is {}",
                      format_iso_time(*notice.until), format_iso_time(wall));
}

Result<Job> show(Driver& driver, Playlist& playlist, const Json& arguments, TimePoint now) {
  const auto id = notice_id_in(arguments);
  const auto source = id.and_then([&](const std::string&) { return markup_argument(arguments); });
  if (!source) return fail(source.error());
  Notice notice{.id = *id,
                .markup = *source,
                .priority = config::priority_named(arguments.value("priority", "high")),
                .posted_at = now,
                .schedule = arguments.value("schedule", "")};
  if (playlist.is_emergency(notice.id) && notice.priority < config::Priority::emergency)
    return fail(ErrorCode::not_allowed,
                "it would replace an emergency; hide that first, or give this a name of its own");
  const auto markup = playlist.lineup().parse(*source);
  return markup.and_then([&](const text::Markup& words) { return check_room(driver, words); })
      .and_then([&] { return read_times(arguments, notice, driver.context().wall_clock(), now); })
      .and_then([&] { return playlist.post(notice); })
      .map([&] {
        return Job{.page = notice.id,
                   .data = losses_of(driver, *markup),
                   .until = notice.runs_out,
                   .deferred_reason = playlist.notices().why_waiting(notice)};
      });
}

Result<Job> hide(Driver& driver, Playlist& playlist, const Json& arguments, TimePoint /*now*/) {
  const auto id = notice_id_in(arguments);
  if (!id) return fail(id.error());
  Job job{.sets = {*id}, .ends = {*id}};
  if (*id != show_page) {
    job.data = {{"found", playlist.notices().find(*id) != nullptr}};
    return job;
  }
  driver.release();
  job.ends.emplace_back(takeover_id);
  return job;
}

Result<Job> list_notices(Driver& driver, Playlist& playlist, const Json& /*arguments*/,
                         TimePoint now) {
  return Job{.data = {{"notices", notices_of(playlist, driver.context().wall_clock(), now)}}};
}

}  // namespace

Json notices_of(const Playlist& playlist, WallTime wall, TimePoint now) {
  const auto written = [](std::optional<WallTime> time) {
    return time ? Json(format_iso_time(*time)) : Json();
  };
  Json list = Json::array();
  for (const auto& [id, entry] : playlist.notices().entries()) {
    const Notice& notice = entry.notice;
    std::optional<WallTime> until = notice.until;
    if (notice.runs_out != never)
      until = std::min(until.value_or(no_date), wall + (notice.runs_out - now));
    list.push_back({{"name", notice.name()},
                    {"text", text::plain_text(playlist.lineup().resolve(*entry.page.markup))},
                    {"markup", notice.markup},
                    {"priority", name_of(notice.priority)},
                    {"from", written(notice.from)},
                    {"until", written(until)},
                    {"schedule", notice.schedule.empty() ? Json() : Json(notice.schedule)},
                    {"active", entry.is_in_time}});
  }
  return list;
}

Commands notice_commands() {
  constexpr auto lasting = Command::Kind::lasting;
  return {
      {"show", "shows a text until it is hidden, replaced or runs out", lasting, show,
       text_params() +
           Params{priority_param("high"), param::duration("ttl", "its lifetime", 100ms, 24h * 365),
                  param::text("name", "notices with different names stand side by side"),
                  param::text("from", "when it comes up, such as 2026-12-24T06:00"),
                  param::text("until", "when it ends"),
                  param::text("schedule", "only during its shifts, or with .break its breaks")}},
      {"hide",
       "takes down what show put up",
       lasting,
       hide,
       {param::text("name", "the notice's name")}},
      {"notices", "lists what show has posted", Command::Kind::query, list_notices}};
}

}  // namespace signgate::device
