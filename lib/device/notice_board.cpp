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

std::vector<RefusedNotice> NoticeBoard::bind(const logic::Logic& logic) {
  logic_ = &logic;
  entries_.merge(lapsed_);
  std::vector<RefusedNotice> refusals;
  for (const auto& [id, entry] : entries_) {
    if (const auto markup = check(entry.notice); !markup)
      refusals.push_back({entry.notice, markup.error()});
  }
  for (const RefusedNotice& refusal : refusals) entries_.erase(refusal.notice.id);
  return refusals;
}

Result<text::Markup> NoticeBoard::check(const Notice& notice) const {
  if (notice.schedule.empty()) return lineup_.parse(notice.markup);
  const auto period = find_period(logic_->schedules(), notice.schedule);
  if (!period) return fail(period.error());
  if (period->is_break && logic_->schedules()[period->schedule].breaks.empty())
    return bad_argument("{} never comes: that schedule has no breaks", quote(notice.schedule));
  return lineup_.parse(notice.markup);
}

Result<> NoticeBoard::post(Notice notice) {
  auto markup = check(notice);
  if (!markup) return fail(markup.error());
  constexpr std::size_t kept_for_emergencies = 10;
  const std::size_t room =
      most_notices + (notice.priority == config::Priority::emergency ? kept_for_emergencies : 0);
  if (entries_.size() >= room && !entries_.contains(notice.id))
    return fail(ErrorCode::queue_full, "a sign takes {} notices", most_notices);
  lapsed_.erase(notice.id);
  if (!lapsed_.empty() && !entries_.contains(notice.id) &&
      entries_.size() + lapsed_.size() >= most_notices)
    lapsed_.erase(lapsed_.begin());
  Page page{.id = notice.id,
            .markup = std::make_shared<const text::Markup>(std::move(*markup)),
            .priority = notice.priority,
            .kind = Page::Kind::notice,
            .edition = ++count_};
  Entry& entry = entries_[notice.id];
  const bool is_in_time = why_waiting(notice).empty();
  entry = {std::move(notice), std::move(page), is_in_time, count_};
  return {};
}

bool NoticeBoard::take_down(std::string_view id) {
  lapsed_.erase(std::string(id));
  return entries_.erase(std::string(id)) > 0;
}

const NoticeBoard::Entry* NoticeBoard::find(std::string_view id) const {
  return find_in(entries_, id);
}

bool NoticeBoard::is_in_time(const Notice& notice, WallTime wall, WallTime& edge) const {
  if (notice.from > wall) {
    edge = std::min(edge, *notice.from);
    return false;
  }
  edge = std::min(edge, notice.until.value_or(no_date));
  if (notice.schedule.empty()) return true;
  const config::Period period = find_period(logic_->schedules(), notice.schedule).value();
  const logic::Timetable::Phase& phase = logic_->timetable(period.schedule).at(wall);
  edge = std::min(edge, phase.end);
  return phase.is_on(period.is_break);
}

std::string NoticeBoard::why_waiting(const Notice& notice) const {
  const WallTime wall = logic_->clock().wall_time(logic_->clock().now());
  WallTime edge = no_date;
  if (is_in_time(notice, wall, edge)) return "";
  return notice.from > wall ? "it shows from " + format_iso_time(*notice.from)
                            : "it shows during " + notice.schedule;
}

void NoticeBoard::clock_was_set(const ClockSetting& setting) {
  entries_.merge(lapsed_);
  for (auto& [id, entry] : entries_) {
    Notice& notice = entry.notice;
    notice.runs_out = setting.corrected_end(notice.posted_at, notice.runs_out);
    notice.posted_at = setting.corrected(notice.posted_at);
    entry.revision = ++count_;
  }
}

bool NoticeBoard::is_certainly_over(const Notice& notice, TimePoint now) const {
  const Timekeeper& clock = logic_->clock();
  const WallTime certain = clock.certain_time(now);
  if (certain >= notice.until.value_or(no_date)) return true;
  return now >= notice.runs_out &&
         (notice.posted_at >= clock.started() || certain >= clock.wall_time(notice.runs_out));
}

void NoticeBoard::remove_ended(TimePoint now) {
  const WallTime wall = logic_->clock().wall_time(now);
  for (auto next = entries_.begin(); next != entries_.end();) {
    const auto entry = next++;
    const Notice& notice = entry->second.notice;
    if (now >= notice.runs_out || wall >= notice.until.value_or(no_date))
      lapsed_.insert(entries_.extract(entry));
  }
  std::erase_if(lapsed_, [&](const auto& it) { return is_certainly_over(it.second.notice, now); });
}

void NoticeBoard::update(TimePoint now) {
  due_ = never;
  if (entries_.empty() && lapsed_.empty()) return;
  remove_ended(now);
  const WallTime wall = logic_->clock().wall_time(now);
  WallTime edge = no_date;
  for (auto& [id, entry] : entries_) {
    due_ = std::min(due_, entry.notice.runs_out);
    entry.is_in_time = is_in_time(entry.notice, wall, edge);
  }
  if (edge != no_date) due_ = std::min(due_, now + (edge - wall));
}

}  // namespace signgate::device
