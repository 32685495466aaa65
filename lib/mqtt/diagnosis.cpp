#include <fcntl.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <sys/socket.h>

#include "link/descriptor.hpp"
#include "mqtt/client.hpp"

namespace signgate::mqtt {
namespace {

std::string tls_reason() {
  const char* reason = ERR_reason_error_string(ERR_peek_error());
  ERR_clear_error();
  return reason != nullptr ? reason : "the connection was closed";
}

Result<> load_files(SSL_CTX* context, const Tls& tls) {
  SSL_CTX_set_default_passwd_cb(context, [](char*, int, int, void*) { return 0; });
  if ((tls.ca_file.empty()
           ? SSL_CTX_set_default_verify_paths(context)
           : SSL_CTX_load_verify_locations(context, tls.ca_file.c_str(), nullptr)) != 1) {
    return fail(ErrorCode::io_error, "ca_file {} holds no PEM certificate: {}", tls.ca_file,
                tls_reason());
  }
  const std::string& key = tls.key_file.empty() ? tls.cert_file : tls.key_file;
  if (!tls.cert_file.empty() &&
      (SSL_CTX_use_certificate_chain_file(context, tls.cert_file.c_str()) != 1 ||
       SSL_CTX_use_PrivateKey_file(context, key.c_str(), SSL_FILETYPE_PEM) != 1)) {
    return fail(ErrorCode::io_error,
                "cert_file and key_file must be a matching PEM certificate and unencrypted key: {}",
                tls_reason());
  }
  return {};
}

void wait_at_most(int socket, Duration limit) {
  const timeval time{.tv_sec = limit / 1s, .tv_usec = limit % 1s / 1us};
  setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &time, sizeof time);
}

Result<> shake_hands(int socket, const Tls& tls, const std::string& host) {
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context(SSL_CTX_new(TLS_client_method()),
                                                                  SSL_CTX_free);
  if (auto loaded = load_files(context.get(), tls); !loaded) return loaded;
  const std::unique_ptr<SSL, decltype(&SSL_free)> session(SSL_new(context.get()), SSL_free);
  SSL_set_fd(session.get(), socket);
  SSL_set_verify(session.get(), SSL_VERIFY_PEER, nullptr);
  SSL_ctrl(session.get(), SSL_CTRL_SET_TLSEXT_HOSTNAME, TLSEXT_NAMETYPE_host_name,
           const_cast<char*>(host.c_str()));
  if (!tls.alpn.empty()) {
    const std::string list = static_cast<char>(tls.alpn.size()) + tls.alpn;
    SSL_set_alpn_protos(session.get(), reinterpret_cast<const unsigned char*>(list.data()),
                        list.size());
  }
  if (tls.verify_hostname) SSL_set1_host(session.get(), host.c_str());

  fcntl(socket, F_SETFL, 0);
  wait_at_most(socket, 3s);
  const bool shaken = SSL_connect(session.get()) == 1;
  const long verdict = SSL_get_verify_result(session.get());
  if (verdict == X509_V_ERR_HOSTNAME_MISMATCH || verdict == X509_V_ERR_IP_ADDRESS_MISMATCH) {
    return fail(ErrorCode::io_error,
                "wrong host name: the broker's certificate is not for {}; use a name that it lists",
                host);
  }
  if (verdict != X509_V_OK) {
    return fail(ErrorCode::io_error,
                "the broker's certificate is not trusted: {}; for a private CA, give tls.ca_file",
                X509_verify_cert_error_string(verdict));
  }
  if (!shaken)
    return fail(ErrorCode::io_error,
                "the TLS handshake failed: {}; is this the TLS port, and does it want a client "
                "certificate?",
                tls_reason());

  // Under TLS 1.3, a client certificate is refused only after the handshake.
  wait_at_most(socket, 300ms);
  char byte = 0;
  if (const int read = SSL_read(session.get(), &byte, 1);
      read <= 0 && SSL_get_error(session.get(), read) != SSL_ERROR_WANT_READ) {
    return fail(ErrorCode::io_error, "the broker {} client certificate: {}",
                tls.cert_file.empty() ? "wants a" : "refused the", tls_reason());
  }
  return {};
}

}  // namespace

Result<> diagnose(const BrokerAccess& access, const Broker& broker) {
  ERR_clear_error();
  return link::connect_tcp(broker.address).and_then([&](const link::Descriptor& socket) {
    return broker.secure() ? shake_hands(socket.get(), access.tls, broker.address.host)
                           : Result<>();
  });
}

}  // namespace signgate::mqtt
