#pragma once

#include <boost/core/noncopyable.hpp>
#include <functional>
#include <memory>

namespace boost::asio {
class io_context;
}

namespace signgate::link {

/// Runs blocking work on a thread of its own and reports back on the event loop. Work that hangs
/// delays nothing else, not even the end of the process.
class BackgroundTask : boost::noncopyable {
 public:
  explicit BackgroundTask(boost::asio::io_context& loop) : loop_(loop) {}
  ~BackgroundTask() { cancel(); }

  /// `work` may outlive this object, so it owns all that it touches. Cancels the task before.
  void run(std::function<void()> work, std::function<void()> done);

  /// `done` will not be called.
  void cancel();

 private:
  struct Cancellation;

  boost::asio::io_context& loop_;
  std::shared_ptr<Cancellation> cancellation_;
};

}  // namespace signgate::link
