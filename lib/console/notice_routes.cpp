#include "console/routes.hpp"

namespace signgate::console {

namespace {

std::optional<WallTime> end_of(const device::Notice& notice, const Timekeeper& clock) {
  if (notice.runs_out == never) return notice.until;
  return std::min(notice.until.value_or(no_date), clock.wall_time(notice.runs_out));
}

Json milliseconds_of(std::optional<WallTime> time) {
  return time ? Json(unix_milliseconds(*time)) : Json();
}

/// A notice that was sent to a group is one entry, however many signs have it.
class NoticeList {
 public:
  explicit NoticeList(const Timekeeper& clock) : clock_(clock) {}

  /// False once the list is full.
  bool add(const device::NoticeBoard::Entry& entry, const device::Device& sign) {
    constexpr std::size_t most_notices = 500;
    constexpr std::size_t most_postings = 20'000;
    const device::Notice& notice = entry.notice;
    const std::optional<WallTime> until = end_of(notice, clock_);
    std::vector<Listed>& alike = notices_[{notice.id, notice.markup}];
    // Each sign's state has its own stamp of a ttl's end.
    const auto is_it = [&](const Listed& listed) {
      const device::Notice& other = listed.entry->notice;
      return other.priority == notice.priority && other.from == notice.from &&
             other.schedule == notice.schedule && listed.until.has_value() == until.has_value() &&
             (!until || std::chrono::abs(*listed.until - *until) < 1s);
    };
    auto listed = std::ranges::find_if(alike, is_it);
    if (listed == alike.end()) {
      if (count_ == most_notices) return false;
      ++count_;
      listed = alike.insert(alike.end(), {&entry, &sign, until});
    }
    listed->signs.push_back(sign.name());
    return ++postings_ < most_postings;
  }

  Json json() const {
    Json list = Json::array();
    for (const auto& [key, alike] : notices_) {
      for (const Listed& listed : alike) list.push_back(json_of(listed));
    }
    return list;
  }

 private:
  struct Listed {
    const device::NoticeBoard::Entry* entry;
    const device::Device* first_sign;
    std::optional<WallTime> until;
    Words signs;
  };

  static Json json_of(const Listed& listed) {
    const device::Notice& notice = listed.entry->notice;
    return {
        {"name", notice.name()},
        {"markup", notice.markup},
        {"text", text::plain_text(listed.first_sign->lineup().resolve(*listed.entry->page.markup))},
        {"priority", name_of(notice.priority)},
        {"from", milliseconds_of(notice.from)},
        {"until", milliseconds_of(listed.until)},
        {"schedule", notice.schedule.empty() ? Json() : Json(notice.schedule)},
        {"active", listed.entry->is_in_time},
        {"signs", listed.signs}};
  }

  const Timekeeper& clock_;
  std::map<std::pair<std::string_view, std::string_view>, std::vector<Listed>> notices_;
  std::size_t count_ = 0;
  std::size_t postings_ = 0;
};

}  // namespace

void get_notices(Parts& parts, Call& call) {
  const std::string wanted = call.target.text("device");
  if (!wanted.empty() && parts.plant.find(wanted) == nullptr) return call.refuse(no_such_thing());
  NoticeList list(parts.plant.clock());
  const bool has_all = std::ranges::all_of(parts.plant.devices(), [&](const device::Device* sign) {
    if (!sign->family().is_sign || (!wanted.empty() && sign->name() != wanted)) return true;
    return std::ranges::all_of(sign->playlist().notices().entries(),
                               [&](const auto& entry) { return list.add(entry.second, *sign); });
  });
  call.answer(Json{{"notices", list.json()}, {"more", !has_all}});
}

void post_notice_removal(Parts& parts, Call& call) {
  const auto arguments =
      call.arguments({param::text("name", "the notice's name"),
                      param::text("markup", "its text, as it was listed").required(),
                      param::text("signs", "those to take it from").list(10'000).required()});
  if (!arguments) return call.refuse(arguments.error());
  const std::string name = arguments->value("name", "");
  Words signs;
  for (const std::string& listed : (*arguments)["signs"].get<std::set<std::string>>()) {
    const device::Device* sign = parts.plant.find(listed);
    if (sign == nullptr || !sign->family().is_sign) continue;
    // Somebody may have put another text under that name since it was listed.
    const auto* entry = sign->playlist().notices().find(device::Notice::id_for(name));
    if (entry != nullptr && entry->notice.markup == text_of((*arguments)["markup"]))
      signs.push_back(listed);
  }
  parts.commands.submit(
      signs, {.command = "hide", .arguments = {{"name", name}}, .by = call.caller.value().name},
      std::nullopt, call.respond);
}

}  // namespace signgate::console
