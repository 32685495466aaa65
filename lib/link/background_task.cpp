#include "link/background_task.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <mutex>
#include <thread>

namespace signgate::link {

struct BackgroundTask::Cancellation {
  std::mutex mutex;
  bool cancelled = false;
};

void BackgroundTask::run(std::function<void()> work, std::function<void()> done) {
  cancel();
  cancellation_ = std::make_shared<Cancellation>();
  std::thread([cancellation = cancellation_, &loop = loop_, work = std::move(work),
               done = std::move(done)] {
    work();
    // While the cancellation is locked and good, the task and so its loop still exist.
    const std::lock_guard lock(cancellation->mutex);
    if (cancellation->cancelled) return;
    boost::asio::post(loop, [cancellation, done] {
      if (!cancellation->cancelled) done();
    });
  }).detach();
}

void BackgroundTask::cancel() {
  if (!cancellation_) return;
  const std::lock_guard lock(cancellation_->mutex);
  cancellation_->cancelled = true;
}

}  // namespace signgate::link
