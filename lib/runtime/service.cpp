#include "runtime/service.hpp"

#include <unistd.h>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>

#include "gateway/plant_file.hpp"
#include "link/background_task.hpp"
#include "runtime/console_host.hpp"
#include "runtime/frame_log.hpp"
#include "runtime/history_host.hpp"
#include "runtime/mqtt_bridge.hpp"
#include "runtime/plant_runner.hpp"
#include "runtime/sparkplug_bridge.hpp"
#include "runtime/status_socket.hpp"
#include "runtime/systemd_notifier.hpp"
#include "store/file_storage.hpp"

namespace signgate::runtime {
namespace {

namespace asio = boost::asio;

class Service {
 public:
  Service(std::filesystem::path file, const config::Plant& config,
          const families::Registry& registry, console::Assets assets, Log& log)
      : file_(std::move(file)),
        log_(log),
        signals_(loop_, SIGTERM, SIGINT, SIGHUP),
        storage_(config.state_dir / (config.id + ".db"), log, waker()),
        plant_(registry, storage_, log, {}),
        runner_(loop_, plant_),
        malformed_(log),
        session_(waker()),
        bridge_(plant_, session_, malformed_),
        edge_node_(plant_, bridge_, malformed_, waker()),
        history_(loop_, plant_, config.history_file()),
        console_(
            loop_, plant_, registry, std::move(assets),
            [this] {
              return console::ServiceStats{bridge_.received(), session_.dropped(),
                                           malformed_.count(), runner_.lag()};
            },
            [this](const auto& query, const auto& respond) { history_.ask(query, respond); },
            [this] { runner_.wake(); }),
        frame_log_(log),
        systemd_(plant_),
        status_(loop_, file_, [this] { return status_line(plant_); }),
        reading_(loop_) {
    plant_.add_listener(frame_log_);
    plant_.add_listener(systemd_);
  }

  Result<> run(config::Plant config) {
    if (status_.is_taken())
      return fail(ErrorCode::io_error, "another gateway is running {} already", file_.string());
    configure(std::move(config));
    await_signal();
    systemd_.ready();
    runner_.wake();
    loop_.run();
    stop();
    return {};
  }

 private:
  /// For other threads.
  std::function<void()> waker() {
    return [this] { asio::post(loop_, [this] { runner_.wake(); }); };
  }

  void configure(config::Plant config) {
    plant_.configure(std::move(config));
    edge_node_.follow_plant();
    console_.follow_plant();
  }

  void await_signal() {
    signals_.async_wait([this](const boost::system::error_code& error, int number) {
      if (error) return;
      const bool terminal_closed = had_terminal_ && isatty(STDERR_FILENO) == 0;
      if (number != SIGHUP || terminal_closed) return loop_.stop();
      reload();
      await_signal();
    });
  }

  void reload() {
    struct Loaded {
      config::Plant plant;
      config::Diagnostics diagnostics;
    };
    systemd_.reloading();
    auto loaded = std::make_shared<Loaded>();
    reading_.run(
        [loaded, file = file_] {
          loaded->plant = gateway::load_plant_file(file, families::Registry(), loaded->diagnostics);
        },
        [this, loaded] {
          runner_.wake();
          loaded->diagnostics.promote_deferred_errors();
          adopt(std::move(loaded->plant), loaded->diagnostics);
          systemd_.ready(loaded->diagnostics.ok() ? "" : "the last reload failed");
        });
  }

  void adopt(config::Plant config, const config::Diagnostics& diagnostics) {
    if (!diagnostics.ok()) {
      log_.error("reload", "the plant file has errors, so the old one keeps running");
      for (const std::string& line : diagnostics.errors()) log_.unlimited(Level::error, line);
      return;
    }
    for (const std::string& line : diagnostics.warnings()) log_.unlimited(Level::warning, line);
    if (config.state_dir != plant_.config().state_dir || config.id != plant_.config().id) {
      log_.warn("reload",
                "the next restart opens another state file; to keep the state, stop the gateway "
                "and rename the file");
    }
    configure(std::move(config));
    log_.unlimited(Level::info,
                   fmt::format("reload: done, with {} devices", plant_.devices().size()));
  }

  void stop() {
    log_.info("signgate", "stopping");
    systemd_.stopping();
    reading_.cancel();
    loop_.restart();
    const auto keep_running = asio::make_work_guard(loop_);
    plant_.stop();
    run_until([&] { return !bridge_.has_input() && !plant_.has_results_to_give(); });
    bridge_.close();
    run_until([&] { return bridge_.is_closed(); });
    run_until([&] { return plant_.is_stored(); });
  }

  void run_until(const std::function<bool()>& done) {
    runner_.wake();
    for (const TimePoint limit = Clock::now() + 3s; !done() && Clock::now() < limit;)
      loop_.run_one_for(100ms);
  }

  const bool had_terminal_ = isatty(STDERR_FILENO) == 1;
  std::filesystem::path file_;
  Log& log_;
  asio::io_context loop_{1};
  asio::signal_set signals_;
  store::FileStorage storage_;
  gateway::Plant plant_;
  PlantRunner runner_;
  sparkplug::MalformedCounter malformed_;
  mqtt::Session session_;
  MqttBridge bridge_;
  SparkplugBridge edge_node_;
  HistoryHost history_;
  ConsoleHost console_;
  FrameLog frame_log_;
  SystemdNotifier systemd_;
  StatusSocket status_;
  link::BackgroundTask reading_;
};

}  // namespace

Result<> serve(const std::filesystem::path& file, config::Plant plant,
               const families::Registry& registry, console::Assets assets, Log& log) {
  Service service(file, plant, registry, std::move(assets), log);
  return service.run(std::move(plant));
}

}  // namespace signgate::runtime
