#include "runtime/status_socket.hpp"

#include <boost/asio/read.hpp>

#include "base/file.hpp"
#include "base/time.hpp"

namespace signgate::runtime {
namespace {

using Local = boost::asio::local::stream_protocol;

/// In the abstract namespace, where it needs no folder and leaves nothing behind.
Local::endpoint endpoint_for(const std::filesystem::path& plant_file, StatusKind kind) {
  return {'\0' + fmt::format("signgate-{:x}{}", std::hash<std::string>()(normal_path(plant_file)),
                             kind == StatusKind::strict ? "-strict" : "")};
}

}  // namespace

StatusSocket::StatusSocket(boost::asio::io_context& loop, const std::filesystem::path& plant_file,
                           StatusKind kind, Ask ask)
    : acceptor_(loop, Local()), retry_(loop), ask_(std::move(ask)) {
  acceptor_.bind(endpoint_for(plant_file, kind), error_);
  if (error_) return;
  acceptor_.listen();
  accept();
}

void StatusSocket::accept() {
  acceptor_.async_accept([this](boost::system::error_code error, Local::socket peer) {
    if (error == boost::asio::error::operation_aborted) return;
    if (error) {
      // Out of descriptors, most likely: trying again at once would spin.
      retry_.expires_after(1s);
      return retry_.async_wait([this](const boost::system::error_code& cancelled) {
        if (!cancelled) accept();
      });
    }
    constexpr std::size_t most_waiting = 16;
    if (waiting_.size() < most_waiting) waiting_.push_back(std::move(peer));
    if (waiting_.size() == 1) ask_([this](const std::string& text) { answer(text); });
    accept();
  });
}

void StatusSocket::answer(const std::string& text) {
  for (Local::socket& peer : waiting_) {
    boost::system::error_code ignored;
    peer.non_blocking(true, ignored);
    peer.write_some(boost::asio::buffer(text), ignored);
  }
  waiting_.clear();
}

Result<std::string> ask_status(const std::filesystem::path& plant_file, StatusKind kind) {
  boost::asio::io_context loop;
  Local::socket socket(loop);
  Result<std::string> answer = fail(ErrorCode::timeout, "the gateway does not answer");
  std::string line;
  socket.async_connect(endpoint_for(plant_file, kind), [&](const boost::system::error_code& error) {
    if (error) {
      answer = fail(ErrorCode::offline, "no gateway is running {}", plant_file.string());
    } else {
      boost::asio::async_read(socket, boost::asio::dynamic_buffer(line, 4096),
                              [&](auto, std::size_t) { answer = line; });
    }
  });
  loop.run_for(3s);
  return answer;
}

}  // namespace signgate::runtime
