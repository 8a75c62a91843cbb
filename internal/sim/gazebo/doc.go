// Package gazebo exports a scenario as a Gazebo world, and reads the truth of a flight in one.
package gazebo
