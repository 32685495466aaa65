#include "runtime/status_socket.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <boost/asio/read.hpp>
#include <boost/asio/steady_timer.hpp>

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

struct StatusSocket::Acceptor {
  void accept() {
    acceptor.async_accept([this](boost::system::error_code error, Local::socket peer) {
      if (error == boost::asio::error::operation_aborted) return;
      if (error) return accept_later();
      constexpr std::size_t most_waiting = 16;
      if (waiting.size() < most_waiting) waiting.push_back(std::move(peer));
      if (waiting.size() == 1) ask([this](const std::string& text) { answer(text); });
      accept();
    });
  }

  void answer(const std::string& text) {
    for (Local::socket& peer : waiting) {
      boost::system::error_code ignored;
      peer.non_blocking(true, ignored);
      peer.write_some(boost::asio::buffer(text), ignored);
    }
    waiting.clear();
  }

  /// Out of descriptors, most likely: trying again at once would spin.
  void accept_later() {
    retry.expires_after(1s);
    retry.async_wait([this](const boost::system::error_code& cancelled) {
      if (!cancelled) accept();
    });
  }

  Local::acceptor acceptor;
  boost::asio::steady_timer retry;
  Ask ask;
  boost::system::error_code error;
  std::vector<Local::socket> waiting;
};

StatusSocket::StatusSocket(boost::asio::io_context& loop, const std::filesystem::path& plant_file,
                           StatusKind kind, Ask ask)
    : acceptor_(std::make_unique<Acceptor>(Acceptor{
          Local::acceptor(loop, Local()), boost::asio::steady_timer(loop), std::move(ask)})) {
  acceptor_->acceptor.bind(endpoint_for(plant_file, kind), acceptor_->error);
  if (acceptor_->error) return;
  acceptor_->acceptor.listen();
  acceptor_->accept();
}

StatusSocket::~StatusSocket() = default;

bool StatusSocket::is_taken() const {
  return acceptor_->error == boost::asio::error::address_in_use;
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
