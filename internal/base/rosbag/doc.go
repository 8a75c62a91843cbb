// Package rosbag reads ROS 2 bags stored as MCAP: their pictures, calibrations and attitudes.
//
// A bag is named by its folder or by one of its files, and "BAG#/topic" also names a topic in it.
package rosbag
