#include "http/certificate.hpp"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

namespace signgate::http {
namespace {

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

Owned<BIO> reader_of(ByteView pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_vfree};
}

/// Without it, OpenSSL would ask on the terminal.
int no_passphrase(char* /*buffer*/, int /*size*/, int /*is_writing*/, void* /*data*/) { return -1; }

Owned<X509> next_certificate(BIO* reader) {
  return {PEM_read_bio_X509(reader, nullptr, no_passphrase, nullptr), X509_free};
}

Result<> load(SSL_CTX* context, ByteView chain, ByteView key) {
  const Owned<BIO> reader = reader_of(chain);
  const Owned<X509> own = next_certificate(reader.get());
  if (!own) return bad_argument("cert_file has no certificate in PEM form");
  bool is_taken = SSL_CTX_use_certificate(context, own.get()) == 1;
  while (is_taken) {
    const Owned<X509> issuer = next_certificate(reader.get());
    if (!issuer) break;
    is_taken = SSL_CTX_add1_chain_cert(context, issuer.get()) == 1;
  }
  if (!is_taken) {
    const char* reason = ERR_reason_error_string(ERR_peek_last_error());
    return bad_argument("OpenSSL refuses cert_file: {}", reason != nullptr ? reason : "no reason");
  }
  const Owned<EVP_PKEY> secret(
      PEM_read_bio_PrivateKey(reader_of(key).get(), nullptr, no_passphrase, nullptr),
      EVP_PKEY_free);
  if (!secret) return bad_argument("key_file has no private key in PEM form without a passphrase");
  if (X509_check_private_key(own.get(), secret.get()) != 1 ||
      SSL_CTX_use_PrivateKey(context, secret.get()) != 1)
    return bad_argument("key_file is not the key of the first certificate in cert_file");
  return {};
}

}  // namespace

Result<Certificate> Certificate::read(ByteView chain, ByteView key) {
  Certificate certificate;
  certificate.context_ = {SSL_CTX_new(TLS_server_method()), SSL_CTX_free};
  SSL_CTX* context = certificate.context();
  if (context == nullptr) return fail(ErrorCode::io_error, "OpenSSL cannot start");
  SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
  SSL_CTX_set_cipher_list(context, "ECDHE+AESGCM:ECDHE+CHACHA20");
  SSL_CTX_set_options(context, SSL_OP_NO_RENEGOTIATION);
  // Clients resume by tickets, which take no memory here.
  SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
  const Result<> loaded = load(context, chain, key);
  ERR_clear_error();
  if (!loaded) return fail(loaded.error());
  return certificate;
}

bool Certificate::has_expired() const {
  return X509_cmp_current_time(X509_get0_notAfter(SSL_CTX_get0_certificate(context()))) < 0;
}

}  // namespace signgate::http
