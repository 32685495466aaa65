// A display's points are state, as its text is: stored, and written again after an outage.

#include <algorithm>
#include "families/declared/driver.hpp"

namespace signgate::declared {

Result<device::Job> Driver::set(const std::string& name, const std::string& typed) {
  const std::vector<config::Point>& entries = context().config.points;
  const auto entry = index_named(entries, name);
  if (!entry)
    return bad_argument("unknown point {}; {}", quote(name), suggest(name, names_in(entries)));
  if (!entries[*entry].writable)
    return fail(ErrorCode::not_allowed, "point {} is not writable", quote(name));

  const std::vector<protocol::Point>& points = definition().points;
  const protocol::Point& point = points[index_named(points, entries[*entry].address).value()];
  if (point.name == protocol::dimmer && context().lineup.brightness())
    return bad_argument("{} follows the device's 'brightness'; set that variable instead",
                        quote(name));
  const auto value = point.value_named(typed);
  if (!value) return fail(value.error());

  const protocol::Request& last = (point.set.empty() ? definition().show : point.set).back();
  // A PLC repeats its states, and each write may wear the display or break off its text.
  device::Job job{.unconfirmable = !messenger_.is_answered(last), .sets = {"point/" + point.name}};
  job.changes_nothing = std::exchange(wanted_[point.name], *value) == *value;
  if (job.changes_nothing) return job;
  held_.erase(point.name);
  points_urgency_ = bus::Urgency::alarm;
  // Its frame must go out even if the display has never had a text.
  if (point.set.empty() && display().shows_text()) release();
  return job;
}

void Driver::follow_brightness(device::Turn& turn) {
  const auto place = index_named(definition().points, protocol::dimmer);
  if (!place) return;
  const protocol::Point& point = definition().points[*place];
  const auto level = new_brightness(turn, static_cast<int>(point.values.size()) - 1);
  if (!level) return;
  wanted_[point.name] = &point.values[*level];
  if (point.set.empty()) repaint();
}

protocol::PointCodes Driver::codes() const {
  protocol::PointCodes codes;
  for (const auto& [name, value] : wanted_) codes[name] = value->code;
  return codes;
}

Driver::Wanted Driver::written_with(const protocol::Point* point) const {
  const protocol::Requests& requests = point != nullptr ? point->set : definition().show;
  Wanted written;
  for (const protocol::Point& other : definition().points) {
    const auto has_it = [&](const protocol::Request& it) {
      return it.content.has_point(other.name);
    };
    if (std::ranges::none_of(requests, has_it)) continue;
    const protocol::Point::Value* value = value_at(wanted_, other.name);
    written[other.name] = value != nullptr ? value : &other.values.front();
  }
  return written;
}

void Driver::note_written(const Wanted& written) {
  for (const auto& [name, value] : written) {
    if (wanted_.contains(name)) held_[name] = value;
  }
  const std::vector<config::Point>& entries = context().config.points;
  for (std::size_t index = 0; index < entries.size(); ++index) {
    if (const protocol::Point::Value* value = value_at(written, entries[index].address))
      context().point_read(index, {value->name});
  }
}

std::optional<Step> Driver::next_for_points(bus::Urgency urgency) {
  if (urgency != points_urgency_ && urgency != bus::Urgency::value) return std::nullopt;
  if (point_steps_.empty()) plan_points();
  if (point_steps_.empty()) return std::nullopt;
  Step step = std::move(point_steps_.front());
  point_steps_.pop_front();
  step.on_refusal([this](TimePoint) { point_steps_.clear(); });
  return step;
}

void Driver::plan_points() {
  for (const protocol::Point& point : definition().points) {
    const bool is_in_show = point.set.empty();
    // A point in the text's own frame goes out with the text.
    if (value_at(held_, point.name) == value_at(wanted_, point.name) ||
        (is_in_show && display().shows_text()))
      continue;
    const std::string meaning =
        fmt::format("set {} to {}", point.name, wanted_.at(point.name)->name);
    std::deque<Step> steps = messenger_.steps_for(
        display().frames_of(is_in_show ? definition().show : point.set, codes()), meaning);
    steps.back().on_success([this, written = written_with(is_in_show ? nullptr : &point)](
                                TimePoint) { note_written(written); });
    // An init may blank the display, so where there is a text it goes with that.
    if (!painted()) put_init_before(steps);
    put_setup_behind(steps);
    point_steps_.assign(steps.begin(), steps.end());
    return;
  }
}

Json Driver::orders() const {
  Json orders = OneTextDriver::orders();
  for (const auto& [name, value] : wanted_) orders["points"][name] = value->name;
  return orders;
}

void Driver::recall_orders(const Json& orders) {
  OneTextDriver::recall_orders(orders);
  const Json stored = orders.value("points", Json::object());
  for (const protocol::Point& point : definition().points) {
    if (const auto index = index_named(point.values, stored.value(point.name, "")))
      wanted_[point.name] = &point.values[*index];
  }
}

}  // namespace signgate::declared
