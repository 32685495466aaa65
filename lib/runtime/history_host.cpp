#include "runtime/history_host.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

#include "console/guard.hpp"

namespace signgate::runtime {

HistoryHost::HistoryHost(boost::asio::io_context& loop, gateway::Plant& plant,
                         std::filesystem::path file)
    : loop_(loop), plant_(plant), file_(std::move(file)), reading_(loop) {
  plant_.add_listener(*this);
}

store::HistoryWriter::Bounds HistoryHost::bounds() const {
  const config::History& history = plant_.config().history.value();
  return {plant_.clock().certain_time(plant_.now()) - history.age, plant_.wall_time(),
          history.megabytes * 1'000'000};
}

void HistoryHost::advance(TimePoint now) {
  if (now < next_bounds_) return;
  next_bounds_ = now + 1min;
  if (writer_ && plant_.config().history) writer_->set_bounds(bounds());
}

void HistoryHost::history_event(const store::Event& event) {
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

void HistoryHost::ask(const console::HistoryQuery& query, const http::Respond& respond) {
  constexpr std::size_t most_questions = 8;
  if (questions_.size() >= most_questions)
    return respond(
        console::error_response(503, {ErrorCode::queue_full, "too many are reading the history"}));
  questions_.emplace_back(query, respond);
  if (questions_.size() == 1) answer_next();
}

void HistoryHost::answer_next() {
  auto answer = std::make_shared<http::Response>();
  reading_.run([answer, query = questions_.front().first,
                file = file_] { *answer = query.answer_from(file); },
               [this, answer] {
                 questions_.front().second(std::move(*answer));
                 questions_.pop_front();
                 if (!questions_.empty()) answer_next();
               });
}

}  // namespace signgate::runtime
