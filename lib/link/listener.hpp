#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/v6_only.hpp>
#include <boost/asio/steady_timer.hpp>

#include "link/descriptor.hpp"

namespace signgate::link {

namespace ip = boost::asio::ip;

/// Takes the calls of serial servers that dial in, until it is closed.
class Listener : public std::enable_shared_from_this<Listener> {
 public:
  /// `is_peer` is false for a caller whom the plant file does not allow.
  using Called = std::function<void(Descriptor socket, const std::string& from, bool is_peer)>;

  /// Throws if it cannot listen there.
  Listener(boost::asio::io_context& loop, const SerialServer& server, Called called)
      : acceptor_(loop), rest_(loop), called_(std::move(called)) {
    const ip::tcp::endpoint endpoint(ip::make_address(server.address.host), server.address.port);
    if (!server.peer.empty()) peer_ = ip::make_address(server.peer);
    acceptor_.open(endpoint.protocol());
    acceptor_.set_option(ip::tcp::acceptor::reuse_address(true));
    if (endpoint.address().is_v6()) acceptor_.set_option(ip::v6_only(true));
    acceptor_.bind(endpoint);
    acceptor_.listen();
  }

  void accept() {
    acceptor_.async_accept(caller_,
                           [self = shared_from_this()](auto error, ip::tcp::socket socket) {
                             if (self->acceptor_.is_open()) self->answer(error, std::move(socket));
                           });
  }

  void close() {
    boost::system::error_code ignored;
    acceptor_.close(ignored);
  }

 private:
  void answer(const boost::system::error_code& error, ip::tcp::socket socket) {
    if (!error) {
      Descriptor descriptor(socket.release());
      prepare_for_frames(descriptor.get());
      called_(std::move(descriptor), caller_.address().to_string(),
              peer_.value_or(caller_.address()) == caller_.address());
    }
    // Neither a lack of descriptors nor a flood of callers may keep the loop busy.
    rest_.expires_after(error ? Duration(1s) : 10ms);
    rest_.async_wait([self = shared_from_this()](auto) {
      if (self->acceptor_.is_open()) self->accept();
    });
  }

  ip::tcp::acceptor acceptor_;
  boost::asio::steady_timer rest_;
  Called called_;
  std::optional<ip::address> peer_;
  ip::tcp::endpoint caller_;
};

}  // namespace signgate::link
