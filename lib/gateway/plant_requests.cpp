// The way of a command to its devices, and of its result back.
#include "gateway/plant.hpp"

namespace signgate::gateway {

bool Plant::is_own_name(const std::string& target) const {
  return target == config::plant_target && !by_name_.contains(target) &&
         !index_named(config_.groups, target);
}

Words Plant::recipients(const std::string& target) const {
  const auto group = by_name_.contains(target) ? std::nullopt : index_named(config_.groups, target);
  return group ? config_.groups[*group].members : Words{target};
}

void Plant::submit(const std::string& target, const device::Request& request, TimePoint now) {
  logic_->catch_up(now);  // a command sees the values that came before it
  if (is_own_name(target)) return run_own(request, now);
  for (const std::string& name : recipients(target)) {
    device::Device* device = find(name);
    if (device == nullptr)
      return reject(name, request,
                    error_of(ErrorCode::bad_topic, "no device or group is named {}", quote(name)));
    device::Request copy = request;
    if (name != target) copy.group = target;
    device->submit(std::move(copy), now);
    if (stopping_) device->stop("the gateway is stopping", now);
  }
}

/// Its commands need no wire, so their results wait only for the disk.
void Plant::run_own(const device::Request& request, TimePoint now) {
  const std::string target(config::plant_target);
  const auto index = index_named(commands_, request.command);
  if (!index) {
    return reject(target, request,
                  error_of(ErrorCode::unknown_command,
                           "the plant has no command {}, only info, and with an alarm table "
                           "ack, reset, shelve and unshelve; to reach many signs, use a group",
                           quote(request.command)));
  }
  const PlantCommand& command = commands_[*index];
  const auto arguments = arguments_for(command, request);
  const auto data = arguments ? command.start(*this, request, *arguments, now) : arguments;
  if (!data) return reject(target, request, data.error());
  if (command.kind == PlantCommand::Kind::query)
    return tell_result(target, request, {.data = *data});
  held_.add({target, request, {.data = *data}, keeper_.save_records()});
}

void Plant::reject(const std::string& target, const device::Request& request, const Error& error) {
  device::Request copy = request;
  for (const std::string& name : recipients(target)) {
    if (name != target) copy.group = target;
    tell_result(name, copy, device::Verdict::rejected(error));
  }
}

void Plant::finished(device::Device& device, const device::Request& request,
                     const device::Verdict& verdict) {
  if (verdict.status == device::Status::rejected)
    return tell_result(device.name(), request, verdict);
  const bool lasting = is_lasting(device.family().commands, request.command);
  held_.add({device.name(), request, verdict, lasting ? keeper_.ticket_of(device) : 0});
}

void Plant::release_results() {
  Slice slice(steady_clock_);
  while (const auto held = held_.take(keeper_, slice.now())) {
    tell_result(held->device, held->request, held->verdict);
    if (slice.is_over()) return;
  }
}

void Plant::tell_result(const std::string& target, const device::Request& request,
                        const device::Verdict& verdict) {
  history_.note_result(target, request, verdict, now());
  for (Listener* listener : listeners_) listener->result(target, request, verdict);
}

}  // namespace signgate::gateway
