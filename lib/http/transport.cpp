#include "http/transport.hpp"

#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/write.hpp>

namespace signgate::http {
namespace {

namespace ssl = boost::asio::ssl;

class ClearTransport final : public Transport {
 public:
  explicit ClearTransport(Socket& socket) : socket_(socket) {}

  void read_some(boost::asio::mutable_buffer buffer, Done done) override {
    socket_.async_read_some(buffer, std::move(done));
  }

  void write(ByteView bytes, Done done) override {
    boost::asio::async_write(socket_, boost::asio::buffer(bytes), std::move(done));
  }

  void end(Done done) override {
    boost::system::error_code error;
    socket_.shutdown(Socket::shutdown_send, error);
    done(error, 0);
  }

 private:
  Socket& socket_;
};

class TlsTransport final : public Transport {
 public:
  TlsTransport(Socket& socket, const Certificate& certificate)
      : stream_(socket, SSL_new(certificate.context())) {
    SSL_set_accept_state(stream_.native_handle());
  }

  void read_some(boost::asio::mutable_buffer buffer, Done done) override {
    stream_.async_read_some(buffer, std::move(done));
  }

  void write(ByteView bytes, Done done) override {
    boost::asio::async_write(stream_, boost::asio::buffer(bytes), std::move(done));
  }

  void end(Done done) override {
    stream_.async_shutdown(
        [done = std::move(done)](boost::system::error_code error) { done(error, 0); });
  }

 private:
  ssl::stream<Socket&> stream_;
};

}  // namespace

std::unique_ptr<Transport> Transport::in_the_clear(Socket& socket) {
  return std::make_unique<ClearTransport>(socket);
}

std::unique_ptr<Transport> Transport::encrypted(Socket& socket, const Certificate& certificate) {
  return std::make_unique<TlsTransport>(socket, certificate);
}

}  // namespace signgate::http
