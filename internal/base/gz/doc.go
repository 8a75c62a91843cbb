// Package gz listens to a running Gazebo through the user's own "gz topic" command, so that weber
// links none of Gazebo's libraries, and finds whatever that command finds.
package gz
