#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>

#include "runtime/plant_runner.hpp"
#include "runtime/port_tools.hpp"

namespace signgate::runtime {
namespace {

class ResultCatcher final : public gateway::Listener {
 public:
  void result(const std::string& /*device*/, const device::Request& request,
              const device::Verdict& verdict) override {
    // Nobody will be here when the sign returns.
    const bool lost = verdict.status == device::Status::deferred;
    caught = to_json(request, lost ? device::Verdict::failed(
                                         {ErrorCode::offline, verdict.data.value("reason", "")})
                                   : verdict);
  }

  Json caught;
};

void cut_down(config::Plant& plant, const std::string& name, const std::string& command) {
  std::erase_if(plant.devices, [&](const config::Device& device) { return device.name != name; });
  plant.mqtt.lost_after = 24h;
  for (config::Device& device : plant.devices) {
    device.commands_only = !is_lasting(device.family->commands, command);
    device.family_options.set("sync_clock", "off");
    device.family_options.set("preload", "false");
    // The wire may have other signs, so no download may be broadcast.
    if (!device.gives("download_address")) device.family_options.set("download_address", "both");
    for (config::Point& point : device.points) point.poll.reset();
    if (device.commands_only) device.messages.clear();
  }
  // With the heartbeat on, the sign would say "No Network Activity" as soon as we have gone.
  for (config::Bus& bus : plant.buses) bus.heartbeat.reset();
}

}  // namespace

Json run_one_command(config::Plant plant, const std::string& device, const device::Request& request,
                     Log& log) {
  cut_down(plant, device, request.command);
  boost::asio::io_context loop(1);
  const auto keep_running = boost::asio::make_work_guard(loop);
  store::NullStorage storage;
  gateway::Plant core(storage, log, {});
  ResultCatcher catcher;
  core.add_listener(catcher);
  PlantRunner runner(loop, core);
  storage.written = [&] { runner.wake(); };
  core.configure(std::move(plant));
  core.submit(device, request, Clock::now());
  for (runner.wake(); catcher.caught.is_null();) loop.run_one();

  // What the command leaves to do, such as the clear after setting a clock.
  if (catcher.caught["status"] == "sent") loop.run_for(600ms);
  return catcher.caught;
}

}  // namespace signgate::runtime
