cmake_minimum_required(VERSION 3.25)
project(cart LANGUAGES CXX)

find_package(kinegraph 0.1 REQUIRED)
add_executable(cart cart.cpp)
target_link_libraries(cart PRIVATE kinegraph::embed)
