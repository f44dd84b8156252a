package kafka

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"strings"

	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"

	"github.com/waybill-planner/waybill/services/internal/secure"
)

const flagStem = "--kafka-"

// Security says how to encrypt and authenticate. The zero value does neither.
type Security struct {
	TLS          secure.TLS
	SASL         string // plain, scram-sha-256 or scram-sha-512, in any case
	User         string
	Password     secure.Secret
	PasswordFile string // wins over Password, and is read again when it changes
}

// Validate reads the files, and refuses what is incomplete in terms of the command line.
func (s Security) Validate() error {
	_, _, err := s.load(nil)
	return err
}

func (s Security) load(log *slog.Logger) (*tls.Config, sasl.Mechanism, error) {
	encryption, err := s.TLS.Client(flagStem, log)
	if err != nil {
		return nil, nil, err
	}
	login, err := s.login(log)
	return encryption, login, err
}

func (s Security) login(log *slog.Logger) (sasl.Mechanism, error) {
	switch hasPassword := s.Password != "" || s.PasswordFile != ""; {
	case s.SASL == "" && (s.User != "" || hasPassword):
		return nil, errors.New("a Kafka user or password needs --kafka-sasl: plain, scram-sha-256 or scram-sha-512")
	case s.SASL == "":
		return nil, nil
	case s.User == "" || !hasPassword:
		return nil, errors.New("--kafka-sasl needs --kafka-user, and a password in WAYBILL_KAFKA_PASSWORD or --kafka-password-file")
	case s.PasswordFile == "":
		return s.mechanism(s.Password)
	}
	watched, err := secure.Watch(log, func(contents [][]byte) (sasl.Mechanism, error) {
		password, err := secure.ParseSecret(s.PasswordFile, contents[0])
		if err != nil {
			return nil, err
		}
		return s.mechanism(password)
	}, s.PasswordFile)
	if err != nil {
		return nil, fmt.Errorf("logging in to Kafka with --kafka-password-file: %w", err)
	}
	return currentLogin{watched}, nil
}

func (s Security) mechanism(password secure.Secret) (sasl.Mechanism, error) {
	var algorithm scram.Algorithm
	switch strings.ToLower(s.SASL) {
	case "plain":
		return plain.Mechanism{Username: s.User, Password: string(password)}, nil
	case "scram-sha-256":
		algorithm = scram.SHA256
	case "scram-sha-512":
		algorithm = scram.SHA512
	default:
		return nil, errors.New("--kafka-sasl must be plain, scram-sha-256 or scram-sha-512")
	}
	mechanism, err := scram.Mechanism(algorithm, s.User, string(password))
	if err != nil { // which quotes the password
		return nil, errors.New("the Kafka user or password holds a character that SCRAM does not allow")
	}
	return mechanism, nil
}

// currentLogin logs in with the password that its file holds at the time.
type currentLogin struct {
	*secure.Watched[sasl.Mechanism]
}

func (l currentLogin) Name() string { return l.Get().Name() }

func (l currentLogin) Start(ctx context.Context) (sasl.StateMachine, []byte, error) {
	return l.Get().Start(ctx)
}
