#include "routing/point_outputs.hpp"

#include "base/scalar.hpp"

namespace signgate::routing {

namespace {

constexpr std::string_view output_sender = "output";
/// So that a controller's own program and the gateway do not fight at the pace of the polls.
constexpr Duration rest_before_repeat = 2s;

}  // namespace

void PointOutputs::plant_changed() {
  const std::map<std::string, Point> before = std::exchange(points_, {});
  for (logic::Output& output : plant_.logic().outputs()) {
    const config::Output& config = output.config();
    device::Device* device = plant_.find(config.device_name());
    if (config.point.empty() || device == nullptr) continue;
    points_[config.point] = {&output, device, value_at(before, config.point).wanted};
  }
}

void PointOutputs::device_changed(const device::Device& device) {
  // One that keeps the command repairs itself.
  if (points_.empty() || device.availability() != device::Availability::offline ||
      is_lasting(device.family().commands, "set"))
    return;
  for (auto& [name, point] : points_) {
    if (point.device == &device) point.state = Point::State::owed;
  }
}

void PointOutputs::point_changed(const device::Device& device, std::size_t place) {
  Point* point = points_.empty()
                     ? nullptr
                     : find_in(points_, device.name() + "." + device.config().points[place].name);
  const std::optional<std::string>& value = device.points()[place];
  if (point == nullptr || value == point->last_read) return;
  point->last_read = value;
  if (point->state == Point::State::written && value && point->wanted &&
      !same_value(*value, *point->wanted))
    point->state = Point::State::owed;
}

void PointOutputs::result(const std::string& device, const device::Request& request,
                          const device::Verdict& verdict) {
  if (request.sender != output_sender) return;
  Point* point = find_in(points_, device + "." + text_of(request.arguments["point"]));
  if (point == nullptr || point->state != Point::State::being_written) return;
  const bool is_latest = point->wanted == text_of(request.arguments["value"]);
  point->state = is_latest && !verdict.error ? Point::State::written : Point::State::owed;
  point->rests_until = is_latest ? plant_.now() + rest_before_repeat : long_ago;
  if (!is_latest || !verdict.error || verdict.error->code != ErrorCode::bad_argument) return;
  // No repeat makes a value right that the point does not take.
  point->state = Point::State::written;
  plant_.target().report(verdict.error->from("output " + point->output->config().name));
}

TimePoint PointOutputs::Point::due() const {
  if (output->may_have_changed()) return long_ago;
  if (state != State::owed || !wanted) return never;
  // A device that keeps the command must have the newest one when it returns.
  if (is_offline() && !is_lasting(device->family().commands, "set")) return never;
  return rests_until;
}

TimePoint PointOutputs::due() const {
  TimePoint due = never;
  for (const auto& entry : points_) due = std::min(due, entry.second.due());
  return std::max(due, plant_.outputs_wait_until());
}

void PointOutputs::advance(TimePoint now) {
  if (now < plant_.outputs_wait_until()) return;
  for (auto& [name, point] : points_) {
    const auto value =
        point.output->may_have_changed() ? point.output->take_values().at(name) : std::nullopt;
    if (value && value != point.wanted) {
      point.wanted = value;
      point.rests_until = long_ago;
      if (point.state == Point::State::written) point.state = Point::State::owed;
    }
    if (now < point.due()) continue;
    point.state = Point::State::being_written;
    plant_.submit(point.device->name(),
                  {.command = "set",
                   .arguments = {{"point", point.output->config().point_name()},
                                 {"value", point.wanted.value()}},
                   .only_if_changed = true,
                   .sender = std::string(output_sender)},
                  now);
  }
}

}  // namespace signgate::routing
