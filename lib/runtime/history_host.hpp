#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <deque>

#include "console/history_query.hpp"
#include "gateway/plant.hpp"
#include "link/background_task.hpp"
#include "store/history_writer.hpp"

namespace signgate::runtime {

/// Writes the plant's events to the history, and reads it for the console, both off the event loop.
class HistoryHost final : public gateway::Listener {
 public:
  HistoryHost(boost::asio::io_context& loop, gateway::Plant& plant, std::filesystem::path file)
      : loop_(loop), plant_(plant), file_(std::move(file)), reading_(loop) {
    plant_.add_listener(*this);
  }

  void ask(const console::HistoryQuery& query, const http::Respond& respond) {
    constexpr std::size_t most_questions = 8;
    if (questions_.size() >= most_questions)
      return respond(console::error_response(
          503, {ErrorCode::queue_full, "too many are reading the history"}));
    questions_.emplace_back(query, respond);
    if (questions_.size() == 1) answer_next();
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

  void answer_next() {
    auto answer = std::make_shared<http::Response>();
    reading_.run([answer, query = questions_.front().first,
                  file = file_] { *answer = query.answer_from(file); },
                 [this, answer] {
                   questions_.front().second(std::move(*answer));
                   questions_.pop_front();
                   if (!questions_.empty()) answer_next();
                 });
  }

  boost::asio::io_context& loop_;
  gateway::Plant& plant_;
  std::filesystem::path file_;
  std::optional<store::HistoryWriter> writer_;
  TimePoint next_bounds_ = long_ago;  // events go on ageing while none come
  std::deque<std::pair<console::HistoryQuery, http::Respond>> questions_;  // one is read at a time
  link::BackgroundTask reading_;
};

}  // namespace signgate::runtime
