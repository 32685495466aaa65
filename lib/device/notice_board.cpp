#include "device/notice_board.hpp"

namespace signgate::device {
namespace {

// No message can have a name that starts so.
constexpr std::string_view notice_prefix = "notice:";

}  // namespace

std::string Notice::id_for(std::string_view name) {
  return name.empty() ? std::string(show_page) : fmt::format("{}{}", notice_prefix, name);
}

std::string Notice::name() const {
  return id.starts_with(notice_prefix) ? id.substr(notice_prefix.size()) : "";
}

std::vector<Error> NoticeBoard::bind(const logic::Logic& logic) {
  logic_ = &logic;
  std::vector<Error> dropped;
  std::erase_if(entries_, [&](const auto& entry) {
    const auto markup = check(entry.second.notice);
    if (!markup)
      dropped.push_back({markup.error().code, entry.first + ": " + markup.error().message});
    return !markup;
  });
  return dropped;
}

Result<text::Markup> NoticeBoard::check(const Notice& notice) const {
  if (notice.schedule.empty()) return lineup_.parse(notice.markup);
  const auto period = find_period(logic_->schedules(), notice.schedule);
  if (!period) return fail(period.error());
  if (period->is_break && logic_->schedules()[period->schedule].breaks.empty())
    return fail(ErrorCode::bad_argument, "{} never comes: that schedule has no breaks",
                quote(notice.schedule));
  return lineup_.parse(notice.markup);
}

Result<> NoticeBoard::post(Notice notice) {
  auto markup = check(notice);
  if (!markup) return fail(markup.error());
  if (entries_.size() >= most_notices && !entries_.contains(notice.id))
    return fail(ErrorCode::queue_full, "a sign takes {} notices", most_notices);
  Page page{.id = notice.id,
            .markup = std::make_shared<const text::Markup>(std::move(*markup)),
            .priority = notice.priority,
            .kind = Page::Kind::notice,
            .since = ++count_};
  Entry& entry = entries_[notice.id];
  const bool is_in_time = why_waiting(notice).empty();
  entry = {std::move(notice), std::move(page), is_in_time};
  return {};
}

bool NoticeBoard::take_down(std::string_view id) {
  const auto found = entries_.find(id);
  if (found == entries_.end()) return false;
  entries_.erase(found);
  return true;
}

const NoticeBoard::Entry* NoticeBoard::find(std::string_view id) const {
  const auto found = entries_.find(id);
  return found == entries_.end() ? nullptr : &found->second;
}

bool NoticeBoard::is_in_time(const Notice& notice, WallTime wall, WallTime& edge) const {
  if (notice.from > wall) return edge = std::min(edge, *notice.from), false;
  edge = std::min(edge, notice.until.value_or(no_date));
  if (notice.schedule.empty()) return true;
  const config::Period period = find_period(logic_->schedules(), notice.schedule).value();
  const logic::Timetable::Phase& phase = logic_->timetable(period.schedule).at(wall);
  edge = std::min(edge, phase.end);
  return phase.is_on(period.is_break);
}

std::string NoticeBoard::why_waiting(const Notice& notice) const {
  const WallTime wall = wall_clock_();
  WallTime edge = no_date;
  if (is_in_time(notice, wall, edge)) return "";
  return notice.from > wall ? "it shows from " + format_iso_time(*notice.from)
                            : "it shows during " + notice.schedule;
}

void NoticeBoard::update(TimePoint now) {
  due_ = never;
  if (entries_.empty()) return;
  const WallTime wall = wall_clock_();
  std::erase_if(entries_, [&](const auto& entry) {
    const Notice& notice = entry.second.notice;
    return now >= notice.runs_out || wall >= notice.until.value_or(no_date);
  });
  WallTime edge = no_date;
  for (auto& [id, entry] : entries_) {
    due_ = std::min(due_, entry.notice.runs_out);
    const bool was_in_time = std::exchange(entry.is_in_time, is_in_time(entry.notice, wall, edge));
    if (entry.is_in_time && !was_in_time) entry.page.since = ++count_;
    if (entry.notice.goes_by_calendar()) due_ = std::min(due_, logic::HostClock::next_look(now));
  }
  if (edge != no_date) due_ = std::min(due_, now + (edge - wall));
}

}  // namespace signgate::device
