#include "runtime/status_socket.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <boost/asio/read.hpp>
#include <boost/asio/steady_timer.hpp>

#include "base/time.hpp"

namespace signgate::runtime {
namespace {

using Local = boost::asio::local::stream_protocol;

/// In the abstract namespace, where it needs no folder and leaves nothing behind.
Local::endpoint endpoint_for(const std::filesystem::path& plant_file) {
  const std::string path = std::filesystem::absolute(plant_file).lexically_normal();
  return {'\0' + fmt::format("signgate-{:x}", std::hash<std::string>()(path))};
}

}  // namespace

struct StatusSocket::Acceptor {
  void accept() {
    acceptor.async_accept([this](boost::system::error_code error, Local::socket peer) {
      if (error == boost::asio::error::operation_aborted) return;
      if (error) return accept_later();
      peer.non_blocking(true, error);
      peer.write_some(boost::asio::buffer(line()), error);
      accept();
    });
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
  std::function<std::string()> line;
  boost::system::error_code error;
};

StatusSocket::StatusSocket(boost::asio::io_context& loop, const std::filesystem::path& plant_file,
                           std::function<std::string()> line)
    : acceptor_(std::make_unique<Acceptor>(Acceptor{
          Local::acceptor(loop, Local()), boost::asio::steady_timer(loop), std::move(line)})) {
  if (acceptor_->acceptor.bind(endpoint_for(plant_file), acceptor_->error)) return;
  acceptor_->acceptor.listen();
  acceptor_->accept();
}

StatusSocket::~StatusSocket() = default;

bool StatusSocket::is_taken() const {
  return acceptor_->error == boost::asio::error::address_in_use;
}

Result<std::string> ask_status(const std::filesystem::path& plant_file) {
  boost::asio::io_context loop;
  Local::socket socket(loop);
  Result<std::string> answer = fail(ErrorCode::timeout, "the gateway does not answer");
  std::string line;
  socket.async_connect(endpoint_for(plant_file), [&](const boost::system::error_code& error) {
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
