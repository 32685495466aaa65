#pragma once

#include "http/message.hpp"
#include "link/work_queue.hpp"
#include "store/history_file.hpp"

namespace signgate::console {

/// Answers from the history, off the event loop and one at a time.
class HistoryReader {
 public:
  /// It blocks, and owns all that it touches.
  using Question = std::function<Result<http::Response>(const store::HistoryFile&)>;

  HistoryReader(boost::asio::io_context& loop, std::filesystem::path file)
      : file_(std::move(file)), reading_(loop, most_questions) {}

  void ask(Question question, const http::Respond& respond) {
    if (reading_.is_full())
      return respond(
          http::error_response(503, {ErrorCode::queue_full, "too many are reading the history"}));
    reading_.run(
        [file = file_, question = std::move(question)] {
          auto answer = store::HistoryFile::open_to_read(file).and_then(question);
          return answer ? std::move(*answer) : http::error_response(503, answer.error());
        },
        respond);
  }

 private:
  static constexpr std::size_t most_questions = 24;

  std::filesystem::path file_;
  link::WorkQueue reading_;
};

}  // namespace signgate::console
