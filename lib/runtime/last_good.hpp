#pragma once

#include <boost/asio/steady_timer.hpp>

#include "base/log.hpp"
#include "config/plant.hpp"
#include "config/plant_files.hpp"
#include "link/background_task.hpp"

// The last plant file that was accepted, kept with its maps and tables. All calls block.
namespace signgate::runtime {

struct LoadedPlant {
  /// For running it, so what only the service can read must be there too.
  static LoadedPlant load(const std::filesystem::path& file, config::PlantFiles files = {});

  config::Plant plant;
  config::PlantFiles files;
  config::Diagnostics diagnostics;
};

struct LastGood {
  std::filesystem::path file;
  config::PlantFiles files;
  std::filesystem::path state_dir;
  /// In the default folder, for a day on which the file no longer says where `state_dir` is.
  bool leaves_link = false;
};

/// Its value is a warning, or empty.
Result<std::string> write_last_good(const LastGood& good);

/// `state_dir` is what could be read of the file that has errors, and may be empty. The copy can
/// have errors too, as when its secret has gone.
Result<LoadedPlant> load_last_good(const std::filesystem::path& file,
                                   const std::filesystem::path& state_dir);

/// Of each file, by path. They never leave the process, as a password could be guessed from them.
using Digests = std::map<std::string, std::size_t>;
Digests digests_of(const config::PlantFiles& files);
/// Those that are no longer so on the disk.
Words changed_files(const Digests& digests);

/// Writes the last good copy away from the event loop, and tries until the disk takes it. There is
/// one write at a time, so an older file cannot overtake a newer one.
class LastGoodKeeper {
 public:
  LastGoodKeeper(boost::asio::io_context& loop, Log& log)
      : log_(log), writing_(loop), retry_(loop) {}

  void keep(LastGood copy) {
    wanted_ = std::make_shared<const LastGood>(std::move(copy));
    write();
  }

  bool is_writing() const { return is_writing_; }
  /// Empty unless the last attempt has failed.
  const std::string& error() const { return error_; }

 private:
  void write() {
    if (is_writing_ || wanted_ == nullptr) return;
    is_writing_ = true;
    auto outcome = std::make_shared<Result<std::string>>();
    writing_.run([outcome, copy = wanted_] { *outcome = write_last_good(*copy); },
                 [this, outcome, copy = wanted_] { end_write(copy, *outcome); });
  }

  void end_write(const std::shared_ptr<const LastGood>& written,
                 const Result<std::string>& outcome) {
    constexpr Duration retry_interval = 10s;
    is_writing_ = false;
    const std::string before = std::exchange(error_, outcome ? "" : outcome.error().message);
    const std::string news = outcome.value_or(error_ != before ? error_ : "");
    if (!news.empty()) log_.warn("state", "keeping a copy of the plant file: " + news);
    if (written != wanted_) return write();
    if (outcome) return wanted_.reset();
    retry_.expires_after(retry_interval);
    retry_.async_wait([this](const boost::system::error_code& cancelled) {
      if (!cancelled) write();
    });
  }

  Log& log_;
  link::BackgroundTask writing_;
  boost::asio::steady_timer retry_;
  std::shared_ptr<const LastGood> wanted_;
  bool is_writing_ = false;
  std::string error_;
};

}  // namespace signgate::runtime
