#include "link/background_task.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <mutex>
#include <thread>

namespace signgate::link {

struct BackgroundTask::Ticket {
  std::mutex mutex;
  bool cancelled = false;
};

void BackgroundTask::run(std::function<void()> work, std::function<void()> done) {
  cancel();
  ticket_ = std::make_shared<Ticket>();
  std::thread([ticket = ticket_, &loop = loop_, work = std::move(work), done = std::move(done)] {
    work();
    // While the ticket is locked and good, the errand and so its loop still exist.
    const std::lock_guard lock(ticket->mutex);
    if (ticket->cancelled) return;
    boost::asio::post(loop, [ticket, done] {
      if (!ticket->cancelled) done();
    });
  }).detach();
}

void BackgroundTask::cancel() {
  if (!ticket_) return;
  const std::lock_guard lock(ticket_->mutex);
  ticket_->cancelled = true;
}

}  // namespace signgate::link
