cmake_minimum_required(VERSION 3.25)
project(SegmentExample LANGUAGES CXX)

find_package(Tarn 0.1 REQUIRED)

add_executable(segment-example main.cpp)
target_link_libraries(segment-example PRIVATE Tarn::core)
