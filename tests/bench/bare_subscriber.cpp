// Paho and nothing else: counts messages until one on "end", which bounds what any client can take.
#include <mqtt/async_client.h>

#include <future>
#include <iostream>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::promise<long> ended;
  long count = 0;
  mqtt::async_client client(argv[1], "bare", mqtt::create_options(MQTTVERSION_5), nullptr);
  client.set_message_callback([&](const mqtt::const_message_ptr& message) {
    message->get_topic() == "end" ? ended.set_value(count) : void(++count);
  });
  mqtt::connect_options options;
  options.set_mqtt_version(MQTTVERSION_5);
  client.connect(options)->wait();
  client.subscribe("#", 0)->wait();
  std::cout << "ready" << std::endl;
  std::future<long> total = ended.get_future();
  if (total.wait_for(std::chrono::minutes(2)) != std::future_status::ready) return 1;
  std::cout << "took " << total.get() << std::endl;
  client.disconnect()->wait();
}
