#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

#include "gateway/plant.hpp"
#include "store/history_writer.hpp"

namespace signgate::runtime {

/// Writes the plant's events to the history, off the event loop.
class HistoryHost final : public gateway::Listener {
 public:
  HistoryHost(boost::asio::io_context& loop, gateway::Plant& plant, std::filesystem::path file)
      : loop_(loop), plant_(plant), file_(std::move(file)) {
    plant_.add_listener(*this);
  }

  void advance(TimePoint now) override {
    if (now < next_bounds_) return;
    next_bounds_ = now + 1min;
    if (writer_ && plant_.config().history) writer_->set_bounds(bounds());
  }

  TimePoint due() const override { return next_bounds_; }

  void history_event(const store::Event& event) override {
    if (!writer_) {
      writer_.emplace(file_, bounds(),
                      [&loop = loop_, &log = plant_.log()](const std::string& trouble) {
                        boost::asio::post(loop, [&log, trouble] {
                          if (trouble.empty()) {
                            log.info("history", "is being written again");
                          } else {
                            log.error("history", trouble);
                          }
                        });
                      });
    }
    writer_->set_bounds(bounds());
    writer_->append(event);
  }

 private:
  store::HistoryWriter::Bounds bounds() const {
    const config::History& history = plant_.config().history.value();
    return {plant_.clock().certain_time(plant_.now()) - history.age, plant_.wall_time(),
            history.megabytes * 1'000'000};
  }

  boost::asio::io_context& loop_;
  gateway::Plant& plant_;
  std::filesystem::path file_;
  std::optional<store::HistoryWriter> writer_;
  TimePoint next_bounds_ = long_ago;  // events go on ageing while none come
};

}  // namespace signgate::runtime
