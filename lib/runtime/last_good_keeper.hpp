#pragma once

#include <boost/asio/steady_timer.hpp>

#include "base/log.hpp"
#include "link/background_task.hpp"
#include "runtime/last_good.hpp"

namespace signgate::runtime {

/// Writes the last good copy away from the event loop, and tries until the disk takes it. There is
/// one write at a time, so an older file cannot overtake a newer one.
class LastGoodKeeper {
 public:
  LastGoodKeeper(boost::asio::io_context& loop, Log& log)
      : log_(log), writing_(loop), retry_(loop) {}

  void keep(LastGood copy);
  bool is_writing() const { return is_writing_; }
  /// Empty unless the last attempt has failed.
  const std::string& error() const { return error_; }

 private:
  void write();
  void end_write(const std::shared_ptr<const LastGood>& written,
                 const Result<std::string>& outcome);

  Log& log_;
  link::BackgroundTask writing_;
  boost::asio::steady_timer retry_;
  std::shared_ptr<const LastGood> wanted_;
  bool is_writing_ = false;
  std::string error_;
};

}  // namespace signgate::runtime
