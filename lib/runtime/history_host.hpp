#pragma once

#include <deque>

#include "console/history_query.hpp"
#include "gateway/plant.hpp"
#include "link/background_task.hpp"
#include "store/history_writer.hpp"

namespace signgate::runtime {

/// Writes the plant's events to the history, and reads it for the console, both off the event loop.
class HistoryHost final : public gateway::Listener {
 public:
  HistoryHost(boost::asio::io_context& loop, gateway::Plant& plant, std::filesystem::path file);

  void ask(const console::HistoryQuery& query, const http::Respond& respond);

  void advance(TimePoint now) override;
  TimePoint due() const override { return next_bounds_; }
  void history_event(const store::Event& event) override;

 private:
  store::HistoryWriter::Bounds bounds() const;
  void answer_next();

  boost::asio::io_context& loop_;
  gateway::Plant& plant_;
  std::filesystem::path file_;
  std::optional<store::HistoryWriter> writer_;
  TimePoint next_bounds_ = long_ago;  // events go on ageing while none come
  std::deque<std::pair<console::HistoryQuery, http::Respond>> questions_;  // one is read at a time
  link::BackgroundTask reading_;
};

}  // namespace signgate::runtime
