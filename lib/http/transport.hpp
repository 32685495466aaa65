#pragma once

#include <boost/asio/ip/tcp.hpp>
#include <functional>

#include "http/certificate.hpp"

namespace signgate::http {

/// The bytes of one connection, in the clear or through TLS. The socket and the buffers must
/// outlive the calls.
class Transport {
 public:
  using Socket = boost::asio::ip::tcp::socket;
  using Done = std::function<void(boost::system::error_code, std::size_t)>;

  static std::unique_ptr<Transport> in_the_clear(Socket& socket);
  /// The handshake is part of the first read.
  static std::unique_ptr<Transport> encrypted(Socket& socket, const Certificate& certificate);

  virtual ~Transport() = default;
  virtual void read_some(boost::asio::mutable_buffer buffer, Done done) = 0;
  virtual void write(ByteView bytes, Done done) = 0;
  /// Tells the client that nothing more will come.
  virtual void end(Done done) = 0;
};

}  // namespace signgate::http
