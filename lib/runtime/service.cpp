#include "runtime/service.hpp"

#include <malloc.h>
#include <unistd.h>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>

#include "runtime/console_host.hpp"
#include "runtime/history_host.hpp"
#include "runtime/plant_runner.hpp"
#include "runtime/sparkplug_bridge.hpp"
#include "runtime/status_socket.hpp"
#include "runtime/systemd_notifier.hpp"
#include "runtime/table_upload.hpp"
#include "store/file_storage.hpp"

namespace signgate::runtime {
namespace {

namespace asio = boost::asio;

class Service {
 public:
  Service(const Start& start, console::Assets assets, Log& log)
      : file_(start.file),
        uses_last_good_(start.uses_last_good),
        log_(log),
        signals_(loop_, SIGTERM, SIGINT, SIGHUP),
        storage_(start.loaded.plant.state_dir / (start.loaded.plant.id + ".db"), log, waker()),
        plant_(storage_, log, {}),
        runner_(loop_, plant_),
        malformed_(log),
        session_(waker()),
        bridge_(plant_, session_, malformed_),
        edge_node_(plant_, bridge_, malformed_, waker()),
        history_(loop_, plant_, start.loaded.plant.history_file()),
        console_(loop_, plant_,
                 {std::move(assets),
                  [this] {
                    return console::ServiceStats{bridge_.received(), session_.dropped(),
                                                 malformed_.count(), runner_.lag()};
                  },
                  [this](console::Upload upload, const http::Respond& respond) {
                    start_upload(std::move(upload), respond);
                  },
                  [this] { runner_.wake(); }},
                 start.loaded.plant),
        systemd_(plant_),
        status_(loop_, file_, StatusKind::plain,
                [this](const auto& answer) { answer(status_line(plant_)); }),
        strict_status_(loop_, file_, StatusKind::strict,
                       [this](const auto& answer) { answer_strictly(answer); }),
        reading_(loop_),
        comparing_(loop_),
        uploading_(loop_, 1),
        last_good_(loop_, log) {
    plant_.add_listener(systemd_);
  }

  Result<> run(Start start) {
    if (status_.is_taken())
      return fail(ErrorCode::io_error, "another gateway is running {} already", file_.string());
    if (start.refused_for.empty()) keep_copy(start.loaded);
    configure(std::move(start.loaded));
    if (!start.refused_for.empty()) refuse(gateway::Refusal::When::start, start.refused_for);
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

  void configure(LoadedPlant loaded) {
    in_use_ = digests_of(loaded.files);
    plant_.target().set_refusal(std::nullopt);
    plant_.configure(std::move(loaded.plant));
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
    systemd_.reloading();
    auto loaded = std::make_shared<LoadedPlant>();
    reading_.run([loaded, file = file_] { *loaded = LoadedPlant::load(file); },
                 [this, loaded] {
                   runner_.wake();
                   adopt(std::move(*loaded));
                   systemd_.ready();
                   if (const auto answer = std::exchange(after_reload_, nullptr)) answer();
                   // A large table leaves tens of megabytes of holes, which glibc would keep.
                   reading_.run([] { malloc_trim(0); }, [] {});
                 });
  }

  void start_upload(console::Upload upload, const http::Respond& respond) {
    if (uploading_.is_full() || after_reload_)
      return respond(
          console::response_for({ErrorCode::queue_full, "another upload is being checked"}));
    const auto end = [this, table = upload.table, by = upload.by,
                      respond](const Result<UploadOutcome>& outcome) {
      if (!outcome) return respond(console::response_for(outcome.error()));
      if (outcome->kind != UploadOutcome::Kind::written) return respond(response_for(*outcome));
      log_.info("upload", fmt::format("table {}, by {}: {}", table, by, outcome->summary));
      plant_.history().note_upload(table, outcome->summary, by);
      after_reload_ = [this, respond, response = response_for(*outcome)] {
        const auto& refusal = plant_.target().refusal();
        respond(refusal ? console::response_for(
                              {ErrorCode::expired, "the file is written, but " + refusal->text()})
                        : response);
      };
      reload();
    };
    uploading_.run(
        [upload = std::move(upload), file = file_, in_use = in_use_] {
          auto outcome = take_upload(upload, file, in_use);
          malloc_trim(0);
          return outcome;
        },
        end);
  }

  void keep_copy(const LoadedPlant& loaded) {
    last_good_.keep({file_, loaded.files, loaded.plant.state_dir, uses_last_good_});
  }

  void refuse(gateway::Refusal::When when, const Words& errors) {
    plant_.target().set_refusal(gateway::Refusal{when, errors, plant_.wall_time()});
  }

  /// The verdict, 1 or 0, comes before the line.
  void answer_strictly(const StatusSocket::Answer& answer) {
    auto changed = std::make_shared<Words>();
    comparing_.run([changed, digests = in_use_] { *changed = changed_files(digests); },
                   [this, changed, answer] {
                     std::string line = status_line(plant_);
                     if (!changed->empty())
                       line +=
                           fmt::format("; {} has changed since it was loaded, and awaits a reload",
                                       changed->front());
                     const bool lacks_copy = uses_last_good_ && !last_good_.error().empty();
                     if (lacks_copy) line += "; the last good copy is not up to date";
                     const bool passes = changed->empty() && !lacks_copy && is_in_order(plant_);
                     answer((passes ? "1" : "0") + line);
                   });
  }

  void adopt(LoadedPlant loaded) {
    const config::Diagnostics& diagnostics = loaded.diagnostics;
    const config::Plant& config = loaded.plant;
    if (!diagnostics.ok()) {
      log_.error("reload", "the plant file has errors, so the old one keeps running");
      for (const std::string& line : diagnostics.errors()) log_.unlimited(Level::error, line);
      return refuse(gateway::Refusal::When::reload, diagnostics.errors());
    }
    for (const std::string& line : diagnostics.warnings()) log_.unlimited(Level::warning, line);
    if (config.state_dir != plant_.config().state_dir || config.id != plant_.config().id) {
      log_.warn("reload",
                "the next restart opens another state file; to keep the state, stop the gateway "
                "and rename the file");
    }
    keep_copy(loaded);
    configure(std::move(loaded));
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
    run_until([&] { return plant_.is_stored() && !last_good_.is_writing(); });
  }

  void run_until(const std::function<bool()>& done) {
    runner_.wake();
    for (const TimePoint limit = Clock::now() + 3s; !done() && Clock::now() < limit;)
      loop_.run_one_for(100ms);
  }

  const bool had_terminal_ = isatty(STDERR_FILENO) == 1;
  std::filesystem::path file_;
  bool uses_last_good_;
  Digests in_use_;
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
  SystemdNotifier systemd_;
  StatusSocket status_;
  StatusSocket strict_status_;
  link::BackgroundTask reading_;
  link::BackgroundTask comparing_;
  link::WorkQueue uploading_;
  std::function<void()> after_reload_;  // answers an upload
  LastGoodKeeper last_good_;
};

}  // namespace

Result<> serve(Start start, console::Assets assets, Log& log) {
  Service service(start, std::move(assets), log);
  return service.run(std::move(start));
}

}  // namespace signgate::runtime
